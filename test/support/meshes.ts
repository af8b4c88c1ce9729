import { ctmc } from '../../src';
import { seededRandom } from '../../src/base/random';
import { shuffled } from './chains';

/** The chain with these flows `[from, to, flow]`, which must balance at every state. */
function flowing(size, flows, weight) {
  const [row, col] = [0, 1].map((end) => flows.map((each) => each[end]));
  const data = flows.map(([i, , flow]) => flow / weight(i));
  const weights = Array.from({ length: size }, (_, i) => weight(i));
  const total = weights.toSorted((a, b) => a - b).reduce((a, b) => a + b);
  return {
    chain: ctmc({ shape: [size, size], row, col, data }),
    law: weights.map((w) => w / total),
  };
}

/** Equal flows around a cycle of states. */
function around(cycle, weight, share) {
  const flow = share * Math.min(...cycle.map(weight));
  return cycle.map((i, k) => [i, cycle[(k + 1) % cycle.length], flow]);
}

/**
 * The reversible chain on some edges whose law is in proportion to `weight`. Weights and
 * conductances are powers of two, so that every rate is exact.
 */
export function reversible(size, edges, weight, conductance = () => 1) {
  const flows = edges.flatMap((edge) => around(edge, weight, conductance(...edge)));
  return flowing(size, flows, weight);
}

/** A grid with the same law, which an eddy in each square of its last two axes makes irreversible. */
export function stirred(sides, weight, name = (i) => i) {
  const [height, width] = sides.slice(-2);
  const size = sides.reduce((a, b) => a * b);
  const squares = Array.from({ length: size }, (_, i) => i)
    .filter((i) => i % width < width - 1 && Math.floor(i / width) % height < height - 1)
    .map((i) => [i, i + 1, i + width + 1, i + width]);
  const cycles = [...gridEdges(...sides), ...squares];
  return flowing(
    size,
    cycles.flatMap((cycle) => around(cycle.map(name), weight, 1)),
    weight,
  );
}

/** The edges of a grid with these sides. The last coordinate varies fastest. */
export function gridEdges(...sides) {
  const size = sides.reduce((a, b) => a * b);
  const edges = [];
  for (let i = 0; i < size; i++) {
    for (let axis = sides.length - 1, stride = 1; axis >= 0; stride *= sides[axis--]) {
      if (Math.floor(i / stride) % sides[axis] < sides[axis] - 1) edges.push([i, i + stride]);
    }
  }
  return edges;
}

export const bumpy = (i) => 2 ** ((i * i) % 3);

/** A connected graph: a random tree, some more edges, and perhaps a hub, in a random order. */
export function randomEdges(size, extra, hub, seed) {
  const random = seededRandom(seed);
  const name = shuffled(size, random);
  const pick = (n) => Math.floor(n * random());
  const edges = name.slice(1).map((_, i) => [i + 1, i - pick(Math.min(i + 1, 1 + (seed % 40)))]);
  for (let k = 0; k < extra * size; k++) edges.push([pick(size), pick(size)]);
  if (hub) for (let i = 1; i < size; i++) edges.push([0, i]);
  return edges.filter(([i, j]) => i !== j).map(([i, j]) => [name[i], name[j]]);
}

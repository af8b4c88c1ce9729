// The mean first passage times between all pairs of states.
import type { Run } from '../../base/run';
import { addBlockProduct, copyBlock, type Corner, corner } from '../../matrix/blocks';
import { DenseMatrix } from '../../matrix/dense';
import { argmax, fill } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import { projectInPlace } from '../../solver/elimination/projection-inverse';

/**
 * out ← (gⱼⱼ − gᵢⱼ) / πⱼ (Meyer, 1975). Returns by how much that magnifies errors in G and π
 * that are relative to their largest entries.
 */
export function passagesFromInverse(
  { rows: size, values, stride }: DenseMatrix,
  largest: number,
  distribution: Float64Array,
  out: Float64Array,
): number {
  const diagonal = distribution.map((_, j) => values[j * stride + j]);
  let leastGap = Infinity;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const gap = diagonal[j] - values[i * stride + j];
      if (gap < leastGap && i !== j) leastGap = gap;
      out[i * size + j] = gap / distribution[j];
    }
  }
  const spread = distribution[argmax(distribution)] / distribution.reduce((a, b) => Math.min(a, b));
  return leastGap > 0 ? largest / leastGap + spread : Infinity;
}

/** A copy of the chain, with its first `turn` states moved to the end. */
function rotated(
  space: Workspace,
  rates: Corner,
  holding: Doubles,
  turn: number,
): [DenseMatrix, Doubles] {
  const size = holding.length;
  const rotate = (from: Doubles, to: Doubles): Doubles => {
    to.set(from.subarray(turn, size));
    to.set(from.subarray(0, turn), size - turn);
    return to;
  };
  const out = new DenseMatrix(space, size);
  for (let i = 0; i < size; i++) rotate(corner(rates, (i + turn) % size, 0).values, out.row(i));
  return [out, rotate(holding, space.rawDoubles(size))];
}

/** Where the times to a set of states go: from those states, and from the others. */
interface Destination {
  within: Corner;
  toward: Corner;
}

/** Finds the times to the states after the first `free`, by projecting those away in place. */
function passagesToRest(
  square: DenseMatrix,
  holding: Doubles,
  free: number,
  { within, toward }: Destination,
  tick: (done: number) => void,
): void {
  const { space, rows: size } = square;
  const rest = size - free;
  projectInPlace(square, free, () => tick(0));
  tick(size ** 3);
  /** The time among the first states: until they are left, or for each unit of time in the others. */
  const delays = space.rawDoubles(size);
  space.kernels.dotRows(0, size, square.values, square.stride, free, holding, delays);
  for (let j = free; j < size; j++) delays[j] += holding[j];
  const among = halve(corner(square, free, free), delays.subarray(free), space, tick);
  const others = new DenseMatrix(space, free, rest);
  for (let i = 0; i < free; i++) fill(space, delays[i], others.row(i));
  addBlockProduct(space, [free, rest, rest], corner(square, 0, free), among, others);
  copyBlock(rest, rest, among, within);
  copyBlock(free, rest, others, toward);
}

/** A unit of time in state i of this chain stands for holding[i] units of the original one. */
function halve(
  rates: Corner,
  holding: Doubles,
  space: Workspace,
  tick: (done: number) => void,
): DenseMatrix {
  const size = holding.length;
  const times = new DenseMatrix(space, size);
  if (size === 1) return times;
  const half = size >> 1;
  const later = { within: corner(times, half, half), toward: corner(times, 0, half) };
  space.scope(() => passagesToRest(...rotated(space, rates, holding, 0), half, later, tick));
  const earlier = { within: times, toward: corner(times, half, 0) };
  space.scope(() =>
    passagesToRest(...rotated(space, rates, holding, half), size - half, earlier, tick),
  );
  return times;
}

/** How many dense matrices of the chain's size `passagesByHalving` holds at once, at most. */
export const HALVING_SQUARES = 3;

/**
 * The same times with no subtraction, in O(n³): the chain watched in one half of its states gives
 * the times within that half, and the other half reaches them through its hitting probabilities.
 */
export function passagesByHalving(rates: DenseMatrix, run: Run): DenseMatrix {
  const { space, rows: size } = rates;
  const holding = space.rawDoubles(size);
  fill(space, 1, holding);
  let done = 0;
  return halve(rates, holding, space, (work) =>
    run.report('solve', 0, Math.min((done += work) / ((8 / 3) * size ** 3), 1)),
  );
}

// Tensors with known factors, and plain versions of the formulas.
import { seededRandom } from '../../src/base/random';

export const times = (list) => list.reduce((a, b) => a * b, 1);

/** Every place of a tensor, in row-major order. */
export function places(shape) {
  return shape.reduce(
    (heads, size) => heads.flatMap((head) => Array.from({ length: size }, (_, i) => [...head, i])),
    [[]],
  );
}

/** components[r][n] is the vector of component r in mode n. A share `filled` of it is not zero. */
export function randomComponents(shape, rank, seed, filled = 1) {
  const random = seededRandom(seed);
  const vector = (size, r) =>
    Array.from({ length: size }, (_, i) => (i === r || random() < filled ? 2 * random() - 0.7 : 0));
  return Array.from({ length: rank }, (_, r) => shape.map((size) => vector(size, r)));
}

export function denseFrom(components) {
  const shape = components[0].map((vector) => vector.length);
  const entry = (place) =>
    components.reduce((sum, vectors) => sum + times(place.map((i, n) => vectors[n][i])), 0);
  return { shape, data: places(shape).map(entry) };
}

export function sparseFrom({ shape, data }) {
  const kept = places(shape).filter((_, e) => data[e] !== 0);
  return {
    shape,
    coords: shape.map((_, n) => kept.map((place) => place[n])),
    data: data.filter((value) => value !== 0),
  };
}

export const column = ({ shape: [size, rank], data }, r) =>
  Array.from({ length: size }, (_, i) => data[i * rank + r]);

function componentsOf({ weights, factors }) {
  return Array.from(weights, (weight, r) =>
    factors.map((factor, n) => column(factor, r).map((value) => (n ? value : weight * value))),
  );
}

export const inner = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const cosine = (a, b) => inner(a, b) / Math.sqrt(inner(a, a) * inner(b, b));

/** The worst agreement of a planted component with the nearest that was found. 1 is perfect. */
export function recovery(planted, result) {
  const agreement = (a, b) => times(a.map((vector, n) => cosine(vector, b[n])));
  const found = componentsOf(result);
  return Math.min(...planted.map((a) => Math.max(...found.map((b) => agreement(a, b)))));
}

export function trueError({ data }, result) {
  const gaps = denseFrom(componentsOf(result)).data.map((value, e) => value - data[e]);
  return Math.sqrt(inner(gaps, gaps) / inner(data, data));
}

export function tabulated(shape, entry) {
  return { shape, data: places(shape).map((place) => entry(...place)) };
}

export const smooth = (shape) =>
  tabulated(shape, (...place) => 1 / Math.hypot(...place.map((i) => i + 1)));

/** Of rank 3, but a limit of tensors of rank 2 (de Silva and Lim, 2008). */
export const BORDER = { shape: [2, 2, 2], data: [0, 1, 1, 0, 1, 0, 0, 0] };

import { seededRandom } from '../../src/base/random';

export const ones = (size) => new Float64Array(size).fill(1);

export function randomVector(size, seed = 1) {
  const random = seededRandom(seed);
  return ones(size).map(() => random() - 0.5);
}

/** A·x, for compressed rows. */
export function times({ indptr, indices, data }, x) {
  return ones(indptr.length - 1).map((_, i) => {
    let sum = 0;
    for (let k = indptr[i]; k < indptr[i + 1]; k++) sum += data[k] * x[indices[k]];
    return sum;
  });
}

const length = (x) => Math.sqrt(x.reduce((sum, value) => sum + value * value, 0));
export const relativeDistance = (x, exact) =>
  length(x.map((value, i) => value - exact[i])) / length(exact);

/** The same pattern, with `change(value, row, column)` for each entry. */
export function mapped(a, change) {
  const data = a.data.slice();
  for (let i = 0; i < a.shape[0]; i++)
    for (let k = a.indptr[i]; k < a.indptr[i + 1]; k++) data[k] = change(data[k], i, a.indices[k]);
  return { ...a, data };
}

/** The matrix with its rows made to sum to 0. */
export function floating(a) {
  const sums = times(a, ones(a.shape[0]));
  return mapped(a, (value, i, j) => (i === j ? value - sums[i] : value));
}

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

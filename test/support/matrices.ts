import { seededRandom } from '../../src/base/random';
import { Run } from '../../src/base/run';
import { makeResident } from '../../src/matrix/csr';
import { readMatrix } from '../../src/matrix/input';
import { SplitMatrix } from '../../src/matrix/split-matrix';
import { square } from './chains';

export const quietRun = () => new Run('test', {});
export const times = (A, x) => A.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
export const transposed = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const vector = (space, values) => space.copyDoubles(Float64Array.from(values));

export function splitOf(space, A) {
  const couplings = readMatrix(square(A.length, (i, j) => (i === j ? 0 : -A[i][j])));
  return new SplitMatrix(
    space,
    vector(
      space,
      A.map((row, i) => row[i]),
    ),
    makeResident(space, couplings),
  );
}

/** Small whole numbers, so that products and sums are exact. The diagonal dominates. */
export function integerMatrix(n, density, seed) {
  const random = seededRandom(seed);
  const A = square(n, () => (random() < density ? Math.floor(9 * random()) - 4 : 0));
  A.forEach((row, i) => (row[i] = 1 + row.reduce((sum, a) => sum + Math.abs(a), 0)));
  return A;
}

export function integerVector(n, seed) {
  const random = seededRandom(seed);
  return Array.from({ length: n }, () => Math.floor(19 * random()) - 9);
}

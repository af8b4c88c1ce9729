// Preconditioners that are a part of the matrix itself.
import { emptyResident } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { copy, scale } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Preconditioner } from '../system';
import { splitTriangles, triangularProduct } from './triangular';

/** M = I */
export function identity({ space }: SplitMatrix): Preconditioner {
  const solve = (r: Doubles, z: Doubles): void => copy(space, r, z);
  return { solve, solveTransposed: solve };
}

/** M = D */
export function diagonal(matrix: SplitMatrix): Preconditioner {
  const solve = (r: Doubles, z: Doubles): void =>
    matrix.space.kernels.multiplyEach(0, matrix.size, matrix.inverse(), r, z);
  return { solve, solveTransposed: solve };
}

/** M = D/ω − L: one forward sweep of SOR from zero. */
export function sorSweep(matrix: SplitMatrix, omega: number): Preconditioner {
  const { space, size } = matrix;
  const inverse = space.rawDoubles(size);
  scale(space, omega, matrix.inverse(), inverse);
  const { lower } = splitTriangles(space, matrix.couplings);
  for (let k = 0; k < lower.values.length; k++) lower.values[k] *= inverse[lower.columns[k]];
  return triangularProduct(space, { lower, upper: emptyResident(space, size, size, 0) }, inverse);
}

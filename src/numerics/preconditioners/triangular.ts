import { emptyResident, entryCount, type ResidentCsr, transposeResident } from '../../matrix/csr';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Preconditioner } from '../system';

/** The strict triangles L and U of a matrix. */
export interface Triangles {
  readonly lower: ResidentCsr;
  readonly upper: ResidentCsr;
}

/** Copies the entries on each side of the diagonal of a matrix with sorted rows. */
export function splitTriangles(space: Workspace, matrix: ResidentCsr): Triangles {
  const { rows, starts, columns, values } = matrix;
  let below = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end && columns[k] < i; k++) below++;
  }
  const lower = emptyResident(space, rows, rows, below);
  const upper = emptyResident(space, rows, rows, entryCount(matrix) - below);
  for (let i = 0, k = 0, l = 0, u = 0; i < rows; i++) {
    const end = starts[i + 1];
    for (; k < end && columns[k] < i; k++, l++) {
      lower.columns[l] = columns[k];
      lower.values[l] = values[k];
    }
    for (; k < end; k++, u++) {
      upper.columns[u] = columns[k];
      upper.values[u] = values[k];
    }
    lower.starts[i + 1] = l;
    upper.starts[i + 1] = u;
  }
  return { lower, upper };
}

/** M = (I − L)·P·(I − U), where `inverse` is 1 / P. */
export function triangularProduct(
  space: Workspace,
  factors: Triangles,
  inverse: Doubles,
): Preconditioner {
  const transposes = space.lazy(() => ({
    lower: transposeResident(space, factors.upper),
    upper: transposeResident(space, factors.lower),
  }));
  const substitute = ({ lower, upper }: Triangles, r: Doubles, z: Doubles): void => {
    space.kernels.solveLower(lower.rows, lower.starts, lower.columns, lower.values, r, z);
    space.kernels.solveUpper(upper.rows, upper.starts, upper.columns, upper.values, inverse, z);
  };
  return {
    solve: (r, z) => substitute(factors, r, z),
    solveTransposed: (r, z) => substitute(transposes(), r, z),
  };
}

import type { Run } from '../../base/run';
import { emptyResident, entryCount } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { identityOrder } from '../../matrix/vector';
import type { Ints } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Preconditioner } from '../system';
import { splitTriangles, triangularProduct } from './triangular';

export interface IlutSettings {
  /** Entries below this share of their row's 1-norm are dropped. */
  dropTolerance: number;
  /** How many entries a row of each factor may have beyond the matrix's own average. */
  fill: number;
  /** Columns are exchanged when the pivot is under this share of its row's largest entry. */
  pivoting: number;
}

const ROWS_BETWEEN_REPORTS = 4096;

/** The incomplete LU factorisation on the pattern of the matrix. */
export function ilu0({ space, size, diagonal, couplings }: SplitMatrix): Preconditioner {
  const { lower, upper } = splitTriangles(space, couplings);
  const inverse = space.rawDoubles(size);
  space.scope(() =>
    space.kernels.ilu0(
      size,
      diagonal,
      lower.starts,
      lower.columns,
      lower.values,
      upper.starts,
      upper.columns,
      upper.values,
      inverse,
      space.doubles(size),
    ),
  );
  return triangularProduct(space, { lower, upper }, inverse);
}

/** The incomplete LU factorisation with a threshold: ILUT, or ILUTP when `pivoting` is positive. */
export function ilut(matrix: SplitMatrix, settings: IlutSettings, run: Run): Preconditioner {
  const { space, size, diagonal, couplings } = matrix;
  const { dropTolerance, pivoting } = settings;
  const usual = Math.ceil(entryCount(couplings) / size);
  const kept = Math.min(usual + settings.fill, size);
  space.require(24 * kept * size, 'The incomplete factorisation', 'Use a smaller `fill`.');
  const lower = emptyResident(space, size, size, kept * size);
  const upper = emptyResident(space, size, size, kept * size);
  const inverse = space.rawDoubles(size);
  const order = identityOrder(space.rawInts(size));
  space.scope(() => {
    const position = identityOrder(space.rawInts(size));
    const row = space.doubles(size);
    const [seen, heap, left, right] = Array.from({ length: 4 }, () => space.ints(size));
    for (let from = 0; from < size; from += ROWS_BETWEEN_REPORTS) {
      const to = Math.min(from + ROWS_BETWEEN_REPORTS, size);
      space.kernels.ilut(
        from,
        to,
        couplings.starts,
        couplings.columns,
        couplings.values,
        diagonal,
        dropTolerance,
        kept,
        pivoting,
        lower.starts,
        lower.columns,
        lower.values,
        upper.starts,
        upper.columns,
        upper.values,
        inverse,
        order,
        position,
        row,
        seen,
        heap,
        left,
        right,
      );
      run.report('setup', 0, to / size);
    }
    for (let k = entryCount(upper) - 1; k >= 0; k--) upper.columns[k] = position[upper.columns[k]];
  });
  const factors = triangularProduct(space, { lower, upper }, inverse);
  return order.every((column, i) => column === i)
    ? factors
    : withColumnOrder(space, factors, order);
}

/** The preconditioner of A, given that of A with its columns taken in `order`. */
function withColumnOrder(space: Workspace, factors: Preconditioner, order: Ints): Preconditioner {
  const permuted = space.rawDoubles(order.length);
  return {
    solve(r, z) {
      factors.solve(r, permuted);
      for (let i = 0; i < order.length; i++) z[order[i]] = permuted[i];
    },
    solveTransposed(r, z) {
      for (let i = 0; i < order.length; i++) permuted[i] = r[order[i]];
      factors.solveTransposed(permuted, z);
    },
  };
}

import type { SplitMatrix } from '../../matrix/split-matrix';
import { splitTriangles, triangularProduct } from '../../numerics/preconditioners/triangular';
import type { Builder, BuiltPreconditioner } from '../settings';
import { blockSubstitutions, injection, toCoarseGrid } from './block';
import { recursiveReduction } from './reduction';

/** Outside M-matrices the row sums can ask for a pivot below this share of the diagonal. */
const LEAST_PIVOT = 0.01;

/** The modified ILU (Q − L)·Q⁻¹·(Q − U), whose diagonal Q gives it the row sums of the matrix. */
function modifiedIlu({ space, size, diagonal, couplings }: SplitMatrix): BuiltPreconditioner {
  const { lower, upper } = splitTriangles(space, couplings);
  const inverse = space.rawDoubles(size);
  const upperSums = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let pivot = diagonal[i];
    for (let k = lower.starts[i]; k < lower.starts[i + 1]; k++)
      pivot -= (lower.values[k] *= inverse[lower.columns[k]]) * upperSums[lower.columns[k]];
    inverse[i] = 1 / (pivot / diagonal[i] > LEAST_PIVOT ? pivot : diagonal[i]);
    for (let k = upper.starts[i]; k < upper.starts[i + 1]; k++) {
      upperSums[i] += upper.values[k];
      upper.values[k] *= inverse[i];
    }
  }
  return triangularProduct(space, { lower, upper }, inverse);
}

/**
 * Block elimination in the nodal basis (Notay, 1998). That is sound only if the fine block is solved
 * almost exactly for smooth vectors, which the row sums of a modified ILU ensure.
 */
export const notay: Builder = (finest, settings) =>
  recursiveReduction(
    finest,
    { ...settings, cycle: settings.cycle ?? 'W' },
    {
      reduce: toCoarseGrid(settings, (matrix, nesting) =>
        blockSubstitutions(matrix, nesting, injection(nesting), modifiedIlu),
      ),
    },
  );

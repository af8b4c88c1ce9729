import { ilu0 } from '../../numerics/preconditioners/ilu';
import type { Builder } from '../settings';
import { blockSubstitutions, toCoarseGrid } from './block';
import { recursiveReduction } from './reduction';

/** The lower end of the spectrum that degree 2 sustains when ξ² = 1/2, as on right triangles. */
const ALPHA = Math.SQRT2 - 1;
export const AMLI_WEIGHT: number = 2 / (1 + ALPHA);

/**
 * The algebraic multilevel iteration (Axelsson and Vassilevski, 1990). Its Chebyshev polynomial of
 * degree 2 is (1 − 2t/(1 + α))², which is a W-cycle with weighted corrections. A V-cycle is degree 1.
 */
export const amli: Builder = (finest, settings) => {
  const { cycle = 'W' } = settings;
  return recursiveReduction(
    finest,
    { ...settings, cycle },
    {
      reduce: toCoarseGrid(settings, (matrix, nesting) =>
        blockSubstitutions(matrix, nesting, nesting.p, ilu0),
      ),
      // The constant ξ is not known for other coarsenings, and too large a weight loses definiteness.
      weight: cycle === 'W' && settings.grid ? AMLI_WEIGHT : 1,
    },
  );
};

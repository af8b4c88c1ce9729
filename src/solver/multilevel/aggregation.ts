// Multilevel aggregation with over-correction (Miller 2012, chapters 4 and 5).
import type { Partition } from '../../matrix/components';
import { combine, copy, dot, scale, vectors } from '../../matrix/vector';
import { neighbourhoodAggregates } from '../../numerics/multigrid/neighbourhoods';
import { strongCouplings } from '../../numerics/multigrid/strength';
import type { Doubles, Ints } from '../../runtime/arrays';
import { aggregatedChain } from './aggregates';
import type { Scheme, Visit } from './multiplicative';

/** Automatic over-correction smooths the correction so often, and keeps α in this range. */
const TRIAL_SWEEPS = 2;
const LEAST_ALPHA = 1.1;
const MOST_ALPHA = 2;

/** Scales the factors so that they keep the sum of x, as a power or a line through 1 needs. */
function keepMass({ generator: { space, size }, x }: Visit, partOf: Ints, factors: Doubles): void {
  const masses = space.doubles(factors.length);
  space.kernels.addScattered(0, size, partOf, x, masses);
  scale(
    space,
    space.kernels.norm1(0, masses.length, masses) / dot(space, masses, factors),
    factors,
    factors,
  );
}

/** Goes as far along the smoothed correction as makes the aggregated residual least (5.13). */
function correctAutomatically(visit: Visit, partOf: Ints, factors: Doubles): boolean {
  const { generator, x } = visit;
  const { space, size, forward } = generator;
  const [corrected, r] = vectors(space, size, 2);
  space.kernels.multiplyGathered(0, size, partOf, factors, x, corrected);
  visit.smooth(TRIAL_SWEEPS, corrected);
  const [u, v] = [x, corrected].map((vector) => {
    const residual = space.doubles(factors.length);
    forward.apply(vector, r);
    space.kernels.addScattered(0, size, partOf, r, residual);
    return residual;
  });
  combine(space, 1, u, -1, v, v);
  const best = dot(space, u, v) / dot(space, v, v);
  const alpha = best > LEAST_ALPHA ? Math.min(best, MOST_ALPHA) : LEAST_ALPHA;
  combine(space, 1 - alpha, x, alpha, corrected, x);
  for (let i = 0; i < size; i++) {
    if (x[i] > 0) continue;
    copy(space, corrected, x);
    return false;
  }
  return true;
}

/** `overCorrection` is the power to which each factor is raised, or 'auto'. */
export function aggregationScheme(
  strength: number,
  overCorrection: number | 'auto',
): Scheme<Partition> {
  return {
    transfer: (inflows) => neighbourhoodAggregates(strongCouplings(inflows, strength)),
    coarsen(visit, partition) {
      const { generator, x } = visit;
      const { space, size } = generator;
      const partOf = space.copyInts(partition.partOf);
      return {
        chain: aggregatedChain(generator, partition, x),
        correct(factors) {
          keepMass(visit, partOf, factors);
          if (overCorrection === 'auto') return correctAutomatically(visit, partOf, factors);
          if (overCorrection !== 1)
            for (let i = 0; i < factors.length; i++) factors[i] **= overCorrection;
          space.kernels.multiplyGathered(0, size, partOf, factors, x, x);
          return true;
        },
      };
    },
  };
}

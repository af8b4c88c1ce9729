import type { Estimate } from '../../analyses/stationary/problem';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { accurateSum, copy, norm1 } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Rates } from '../operators/rates';

/** What `estimateFrom` adds to a bound. */
export function outputError(size: number): number {
  return 5 * UNIT_ROUNDOFF + (size * UNIT_ROUNDOFF) ** 2;
}

/**
 * The probability vector, given a bound on the error of `weights` once they are normalised exactly.
 * Raising negative entries to 0 and normalising again never takes a vector further from a
 * probability vector.
 */
export function estimateFrom(generator: Rates, weights: Doubles, bound: number): Estimate {
  const { space, size } = generator;
  return space.scope(() => {
    const [x, r] = [space.rawDoubles(size), space.rawDoubles(size)];
    copy(space, weights, x);
    space.kernels.scaleAbove(0, size, 1, 0, x);
    const total = accurateSum(space, x);
    const usable = total > 0 && total < Infinity;
    const distribution = new Float64Array(size);
    for (let i = 0; i < size; i++) distribution[i] = x[i] = usable ? x[i] / total : 1 / size;
    generator.forward.apply(x, r);
    return {
      distribution,
      errorBound: usable ? bound + outputError(size) : Infinity,
      residual: norm1(space, r),
    };
  });
}

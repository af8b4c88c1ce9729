import { UNIT_ROUNDOFF } from '../../base/rounding';
import { accurateSum, divideEach, fill, norm1 } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Rates } from '../operators/rates';

/** A probability vector, and what is known of its quality. */
export interface Estimate {
  /** Non-negative, with sum 1. */
  distribution: Float64Array;
  /** A proven upper bound on the 1-norm distance from the true vector. */
  errorBound: number;
  /** ‖xQ‖₁, or ‖xP − x‖₁. A small residual does not imply a small error. */
  residual: number;
}

/** What `estimateFrom` adds to a bound. */
export function outputError(size: number): number {
  return 5 * UNIT_ROUNDOFF + (size * UNIT_ROUNDOFF) ** 2;
}

/**
 * The probability vector, given a bound on the error of `weights` once they are normalised exactly.
 * Raising negative entries to 0 and normalising again never takes a vector further from a
 * probability vector.
 */
export function estimateFrom(rates: Rates, weights: Doubles, bound: number): Estimate {
  const { space, size } = rates;
  return space.scope(() => {
    const [x, r] = [space.copyDoubles(weights), space.rawDoubles(size)];
    space.kernels.scaleAbove(0, size, 1, 0, x);
    const total = accurateSum(space, x);
    const isUsable = total > 0 && total < Infinity;
    if (!isUsable) fill(space, 1, x);
    fill(space, isUsable ? total : size, r);
    divideEach(space, x, r, x);
    rates.forward.apply(x, r);
    return {
      distribution: x.slice(),
      errorBound: isUsable ? bound + outputError(size) : Infinity,
      residual: norm1(space, r),
    };
  });
}

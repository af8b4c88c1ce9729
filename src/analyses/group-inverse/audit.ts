// Checks a stationary vector and a group inverse against dense rates, in one pass over them.
import { UNIT_ROUNDOFF } from '../../base/rounding';
import type { DenseMatrix } from '../../matrix/dense';
import { accurateSum, argmax, dot, fill, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';

/** A generator in dense form. */
export interface DenseGenerator {
  /** Zero on the diagonal. */
  readonly rates: DenseMatrix;
  /** The sum of each row, rounded once. */
  readonly exit: Doubles;
}

export interface Audit {
  /** A proven bound on the 1-norm error of the vector. */
  errorBound: number;
  /** An estimate of the error of the inverse, relative to its largest entry. */
  misfit: number;
  /** The residuals of both, in units of what rounding them once would leave. */
  drift: number;
}

/** Inflows are added in plain precision over this many rows, and from there in twice that. */
const STRIP = 8;
/** More than all that underflow can take from one entry of a residual. */
const UNDERFLOW_FLOOR = 2 ** -1000;

/** The mean times to hit the likeliest state, as far as the inverse knows them. */
function timesToLikeliest({ values, stride }: DenseMatrix, x: Doubles, times: Doubles): number {
  const k = argmax(x);
  for (let i = 0; i < x.length; i++)
    times[i] = Math.max(values[k * stride + k] - values[i * stride + k], 0) / x[k];
  return k;
}

/** `image` is the inverse times `probe`, a random vector with entries near ±1. */
export function audit(
  { rates, exit }: DenseGenerator,
  inverse: DenseMatrix,
  x: Doubles,
  [probe, image]: readonly [Doubles, Doubles],
): Audit {
  const { space, rows: size, values, stride } = rates;
  const { kernels } = space;
  return space.scope(() => {
    const [times, nextTime, nextImage, strip, inflow, low] = vectors(space, size, 6);
    const target = timesToLikeliest(inverse, x, times);
    for (let first = 0; first < size; first += STRIP) {
      const end = Math.min(first + STRIP, size);
      kernels.dotRows(first, end, values, stride, size, times, nextTime);
      kernels.dotRows(first, end, values, stride, size, image, nextImage);
      fill(space, 0, strip);
      const rows = values.subarray(first * stride);
      kernels.addRows(0, size, rows, stride, end - first, x.subarray(first), strip);
      kernels.accumulate(0, size, 1, strip, inflow, low);
    }

    const slack = 2 * (size + 8) * UNIT_ROUNDOFF;
    const mean = dot(space, x, probe);
    let [slope, weighted, imbalance, misfit, scale] = [Infinity, 0, 0, 0, 1];
    for (let i = 0; i < size; i++) {
      const [outflow, fall] = [x[i] * exit[i], times[i] * exit[i]];
      if (i !== target) slope = Math.min(slope, fall - nextTime[i] - slack * (fall + nextTime[i]));
      const net = Math.abs(inflow[i] - outflow);
      const rounding = UNIT_ROUNDOFF * ((STRIP + 2) * inflow[i] + 3 * outflow) + UNDERFLOW_FLOOR;
      weighted += (net + rounding) * times[i];
      imbalance += net;
      misfit = Math.max(misfit, Math.abs(exit[i] * image[i] - nextImage[i] - probe[i] + mean));
      scale = Math.max(scale, Math.abs(exit[i] * image[i]) + Math.abs(nextImage[i]));
    }
    const total = accurateSum(space, x);
    const unnormalised = Math.abs(total - 1) + 2 * UNIT_ROUNDOFF;
    const bound = (2 * weighted * (1 + slack)) / (slope * total) + unnormalised;
    const drift = Math.max(misfit / scale, imbalance && imbalance / dot(space, x, exit));
    return {
      errorBound: slope > 0 && bound >= 0 ? bound : Infinity,
      misfit,
      drift: drift / UNIT_ROUNDOFF,
    };
  });
}

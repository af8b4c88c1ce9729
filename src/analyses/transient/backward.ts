import type { Run } from '../../base/run';
import { axpy, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import { jumpLaw, weightsOf } from './methods/jump-law';
import { jumpRate, type Process } from './process';

/** One entry for each starting state. */
export interface Expectations {
  /** The expected value at the time. */
  at: Doubles;
  /** Its integral up to the time, or for a DTMC its sum over the steps before. */
  upTo: Doubles;
}

/**
 * Uniformization backwards: e^(Qt)·values, in about qt products. The error of `at` is at most
 * 2·truncation·max |values| and that of `upTo` is t times as much, but for rounding. A stored chain
 * adds only non-negative terms for non-negative values, so there rounding is relative to each entry.
 */
export function expectations(
  process: Process,
  values: Float64Array,
  time: number,
  truncation: number,
  run: Run,
): Expectations {
  const { space, size } = process;
  const rate = jumpRate(process);
  const law = jumpLaw(process.type, rate * time, truncation);
  const weights = weightsOf(law);
  const [at, upTo] = vectors(space, size, 2);
  space.scope(() => {
    const jumps = process.jumps(rate);
    const earned = space.doubles(size);
    let [x, y] = [space.copyDoubles(values), space.rawDoubles(size)];
    for (let k = 0; ; k++) {
      if (k >= law.left) {
        axpy(space, weights[k - law.left], x, at);
        axpy(space, weights[k - law.left] / rate, earned, upTo);
      }
      if (k === law.right) return;
      axpy(space, 1, x, earned);
      jumps.applyTransposed(x, y);
      [x, y] = [y, x];
      if (k % 16 === 15) run.report('solve', k, k / law.right);
    }
  });
  return { at, upTo };
}

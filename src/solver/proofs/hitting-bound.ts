import { axpy, dot, fill, norm2, vectors } from '../../matrix/vector';
import type { Monitor } from '../../numerics/monitor';
import type { LinearSolver } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Rates } from '../operators/rates';

/** A proof that the mean times to hit some state are at most `times` / `slope`. */
export interface HittingBound {
  readonly times: Doubles;
  readonly slope: number;
}

/** A slope this large costs the error bound little, so the search for better times ends there. */
const GOOD_SLOPE = 0.25;
/** The first pass aims at this root mean square of the residual, whose right-hand side is 1. */
const FIRST_AIM = 0.02;
const MOST_PASSES = 6;
/** More than underflow can add to a slope. */
const UNDERFLOW = 2 ** -900;

/**
 * The least rate at which `times`, which are 0 at `target`, fall from any other state. If it is
 * positive, they are a bound. `descent` receives all the rates.
 */
export function leastSlope(
  generator: Rates,
  times: Doubles,
  target: number,
  descent: Doubles,
): number {
  generator.descent(times, descent);
  descent[target] = Infinity;
  let least = Infinity;
  for (let i = 0; i < descent.length; i++) least = Math.min(least, descent[i]);
  return least < Infinity ? least - UNDERFLOW : NaN;
}

/** The state that is entered most often, which the others therefore tend to hit soonest. */
function busiestState({ exit }: Rates, x: Doubles): number {
  let best = 0;
  for (let i = 1; i < x.length; i++) if (x[i] * exit[i] > x[best] * exit[best]) best = i;
  return best;
}

/**
 * Finds `times` by loose solves with −Q, and returns their slope. x is close to stationary. The
 * singular system is used because it is as well conditioned as the chain mixes, and holding one
 * state fixed would add a tiny eigenvalue.
 */
export function searchHittingTimes(
  generator: Rates,
  x: Doubles,
  times: Doubles,
  solve: LinearSolver,
  monitor: Monitor,
): number {
  const { space, size } = generator;
  const target = busiestState(generator, x);
  return space.scope(() => {
    const [defect, step] = vectors(space, size, 2);
    fill(space, 0, times);
    let slope = 0;
    let shortfall = Infinity;
    for (let pass = 0; pass < MOST_PASSES && !(slope >= GOOD_SLOPE); pass++) {
      for (let i = 0; i < size; i++) defect[i] = i === target ? 0 : 1 - defect[i];
      const typical = norm2(space, defect);
      const aim = pass === 0 ? FIRST_AIM * typical : (0.2 * typical) / (1 - slope);
      // The target's own equation is free, and takes the value that makes the system consistent.
      defect[target] = -dot(space, x, defect) / x[target];
      monitor.aim(Math.min(aim / norm2(space, defect), 0.1));
      fill(space, 0, step);
      solve(defect, step, monitor);
      axpy(space, 1, step, times);
      const origin = times[target];
      for (let i = 0; i < size; i++) times[i] -= origin;
      slope = leastSlope(generator, times, target, defect);
      if (!(1 - slope < (monitor.outcome === 'converged' ? 2 : 0.5) * shortfall)) break;
      shortfall = 1 - slope;
    }
    return slope;
  });
}

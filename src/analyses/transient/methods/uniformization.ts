// p(t) = Σₖ P(k jumps by t)·p(0)·Pᵏ, for all times in one pass. A DTMC has one term for each.
import { sumError } from '../../../../assembly/portable/exact';
import { count, rounded } from '../../../base/phrases';
import { UNIT_ROUNDOFF } from '../../../base/rounding';
import type { Run } from '../../../base/run';
import { axpy, combine, fill, norm1 } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import { productCost } from '../process';
import { Settling } from '../settling';
import { type TimeEffort, lastTime, rewardOf, type Stop, type TimeTask } from '../task';
import { fewestJumps, type JumpLaw, jumpLaw } from './jump-law';

export const MOST_JUMPS = 100_000_000;
/** A run that needs more jumps than are allowed gets this much work in which to settle. */
const WORK_TO_SETTLE = 1e9;
/** With fewer jumps to go, finding the limit may take longer than making them. */
const WORTH_SETTLING = 20_000;
/** A run that loses less than this is finished even if it misses the tolerance, for its result. */
const SHORT_RUN_ROUNDING = 1e-13;
/** A run with less work than this gets all the digits, for a few jumps more. */
const SMALL_WORK = 1e7;
const JUMPS_BETWEEN_LOOKS = 64;
const WORK_BETWEEN_REPORTS = 1e6;

/** The sum for one stop, while it is being formed. */
interface Series {
  readonly stop: Stop;
  readonly law: JumpLaw;
  weight: number;
  vector: Doubles | undefined;
  reward: number;
  gathered: number;
}

/** The sums that have been begun and not finished. */
class OpenSeries {
  private list: Series[] = [];
  private readonly spare: Doubles[] = [];
  /** A jump has 1-norm 1, and its terms add up to at most 2 in size. */
  private readonly jumpError: number;

  constructor(private readonly task: TimeTask) {
    this.jumpError = (2 * task.process.terms + 8) * UNIT_ROUNDOFF;
  }

  get isEmpty(): boolean {
    return this.list.length === 0;
  }

  /** A bound on the rounding error after so many jumps. */
  drift(jumps: number): number {
    return 1.01 * Math.expm1((jumps + 1) * this.jumpError);
  }

  begin(stop: Stop, law: JumpLaw): void {
    this.list.push({ stop, law, weight: law.first, vector: undefined, reward: 0, gathered: 0 });
  }

  /** Adds the terms of jump k. `earned` is the sum of the rewards before it. */
  add(k: number, x: Doubles, reward: number, earned: number): void {
    const { space } = this.task.process;
    let finished = false;
    for (const series of this.list) {
      const { stop, law, weight } = series;
      if (k < law.left) continue;
      if (stop.wantsDistribution)
        axpy(space, weight, x, (series.vector ??= this.spare.pop() ?? space.doubles(x.length)));
      series.reward += weight * reward;
      series.gathered += weight * earned;
      series.weight *= law.mean / (k + 1);
      if (k < law.right) continue;
      this.finish(series);
      finished = true;
    }
    if (finished) this.list = this.list.filter(({ law }) => k < law.right);
  }

  private finish({ stop, law, vector, reward, gathered }: Series): void {
    const { process, rate } = this.task;
    // A weight has been through the recurrence twice and one sum, and then enters another sum.
    const weighing = (6 * (law.right - law.left) + 4) * UNIT_ROUNDOFF;
    const estimate = 2 * law.lost + (law.mean + 2) * UNIT_ROUNDOFF;
    // Scaling the result to sum to 1 may double its rounding error.
    const bound = 2.02 * (law.lost + this.drift(law.right) + weighing);
    stop.record({ reward, gathered: gathered / rate, estimate, bound }, () => vector as Doubles);
    if (!vector) return;
    fill(process.space, 0, vector);
    this.spare.push(vector);
  }
}

/** How many jumps to make at most, if `needed` would reach the last time. */
function allowedJumps({ process, tolerance, options }: TimeTask, needed: number): number {
  const most = options.maxIterations ?? MOST_JUMPS;
  if (needed <= most && needed * UNIT_ROUNDOFF <= Math.max(tolerance, SHORT_RUN_ROUNDING))
    return most;
  if (!process.limit) return 0;
  return options.maxIterations ?? Math.max(1000, Math.ceil(WORK_TO_SETTLE / productCost(process)));
}

function usualTruncation(task: TimeTask): number {
  const isSmall = (task.rate * lastTime(task) + 10) * productCost(task.process) < SMALL_WORK;
  return isSmall ? UNIT_ROUNDOFF / 100 : task.tolerance / 100;
}

/** `truncation` is the probability that may be cut off the law of the number of jumps. */
export function uniformize(
  task: TimeTask,
  run: Run,
  truncation: number = usualTruncation(task),
): TimeEffort {
  const { process, rate, stops } = task;
  const { space, type } = process;
  const needed = rate * lastTime(task);
  const allowed = allowedJumps(task, needed);
  const stride = Math.ceil(WORK_BETWEEN_REPORTS / productCost(process));
  const jumps = process.jumps(rate);
  const open = new OpenSeries(task);
  const settling = new Settling(task);
  let [x, y] = [space.copyDoubles(task.start.distribution), space.rawDoubles(process.size)];
  let [next, earned, earnedLow] = [0, 0, 0];

  /** y holds the vector before x, and is overwritten. */
  const hasSettled = (k: number): boolean => {
    combine(space, 1, x, -1, y, y);
    if (norm1(space, y) > task.tolerance) return false;
    const gathered = (earned + earnedLow) / rate;
    const now = { time: k / rate, gathered, estimate: k * UNIT_ROUNDOFF, bound: open.drift(k) };
    return settling.answers(stops.slice(next), x, now);
  };

  for (let k = 0; ; k++) {
    for (; next < stops.length && fewestJumps(type, rate * stops[next].time) <= k; next++)
      open.begin(stops[next], jumpLaw(type, rate * stops[next].time, truncation));
    const isLook = k > 0 && k % JUMPS_BETWEEN_LOOKS === 0 && next < stops.length;
    if (isLook && needed - k > Math.min(WORTH_SETTLING, allowed - k) && hasSettled(k))
      next = stops.length;
    const reward = rewardOf(task, x);
    open.add(k, x, reward, earned + earnedLow);
    if (next === stops.length && open.isEmpty) return { iterations: k };
    if (k >= allowed) {
      const failure = `needs about ${count(Number(rounded(needed, 2)))} jumps, and had not settled after ${count(k)}`;
      return { iterations: k, failure };
    }
    earnedLow += sumError(earned, reward, earned + reward);
    earned += reward;
    jumps.apply(x, y);
    [x, y] = [y, x];
    if (k % stride === 0) run.report('solve', k, Math.min(1, k / Math.max(1, needed)));
  }
}

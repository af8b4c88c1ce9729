import { combine, norm1 } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import { rewardOf, type Snapshot, type Stop, type TimeTask } from './task';

/**
 * Ends a long run early. The distance from a stationary vector never grows, so once the chain is
 * close to its limit, the limit answers for every later time. That is a proof, whereas two close
 * iterates are none: in a stiff chain they occur long before it has settled.
 */
export class Settling {
  private readonly limit: () => { found?: { x: Doubles; spare: Doubles; errorBound: number } };

  constructor(private readonly task: TimeTask) {
    const { process, start, options } = task;
    const { space } = process;
    this.limit = space.lazy(() => {
      const { backend, threads, onProgress, signal } = options;
      const tolerance = Math.max(task.tolerance / 16, 1e-15);
      const limit = process.limit?.(start.distribution, {
        tolerance,
        backend,
        threads,
        onProgress,
        signal,
      });
      if (!limit || limit.errorBound > tolerance) return {};
      const x = space.copyDoubles(limit.distribution);
      return { found: { x, spare: space.rawDoubles(x.length), errorBound: limit.errorBound } };
    });
  }

  /** True if the chain, at x, has settled. Then `stops` have their answers. */
  answers(
    stops: readonly Stop[],
    x: Doubles,
    now: Omit<Snapshot, 'distribution' | 'reward'>,
  ): boolean {
    const { task } = this;
    const { space } = task.process;
    const { found } = this.limit();
    if (!found) return false;
    combine(space, 1, x, -1, found.x, found.spare);
    const gap = 1.01 * norm1(space, found.spare) + 2 * found.errorBound;
    if (!(now.estimate + gap <= task.tolerance)) return false;
    const reward = rewardOf(task, found.x);
    const [estimate, bound] = [now.estimate + gap, now.bound + gap];
    for (const stop of stops) {
      const gathered = now.gathered + reward * (stop.time - now.time);
      stop.record({ reward, gathered, estimate, bound }, () => found.x);
    }
    return true;
  }
}

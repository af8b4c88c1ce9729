// A Lyapunov function of the counts. Its level n is the states whose largest count is n.
import { guarded, type Job, MOST_LEVELS, NOT_NEGATIVE } from '../job';
import { certify, Drift } from '../lyapunov';
import type { Lyapunov } from '../process';
import { atCounts, type CountsFunction, type Population } from './model';

/** The most states whose drift is computed. */
const MOST_SCANNED = 20_000_000;

/** Visits all counts within the capacities whose largest is n, whether or not they can be reached. */
function forEachInShell(
  capacity: readonly number[],
  n: number,
  visit: (counts: number[]) => void,
): void {
  const counts = capacity.map(() => 0);
  const lastAble = capacity.reduce((last, most, h) => (most >= n ? h : last), -1);
  const fill = (h: number, hasLargest: boolean): void => {
    if (h === counts.length) return visit(counts);
    const least = !hasLargest && h === lastAble ? n : 0;
    for (counts[h] = least; counts[h] <= Math.min(n, capacity[h]); counts[h]++)
      fill(h + 1, hasLargest || counts[h] === n);
  };
  if (lastAble >= 0) fill(0, false);
}

/** The counts that leave out no more than a proven probability. */
export function certifyCounts(
  job: Job,
  { capacity, transitions }: Population,
  { value, decreasingFrom }: Lyapunov<CountsFunction>,
): { tops: number[]; bound: number } {
  const g = guarded('The Lyapunov function', value, NOT_NEGATIVE, atCounts);
  const driftAt = (counts: readonly number[]): number => {
    const [drift, here] = [new Drift(), g(counts.slice())];
    for (const { change, rate: rateAt } of transitions) {
      const rate = rateAt(counts);
      if (rate > 0) drift.add(rate, g(counts.map((each, h) => each + change[h])) - here);
    }
    return drift.atMost;
  };
  let mostLevels = MOST_LEVELS;
  while (
    capacity.reduce((states, most) => states * (Math.min(most, mostLevels) + 1), 1) > MOST_SCANNED
  )
    mostLevels = Math.floor(0.9 * mostLevels);
  /** For each species and count, the largest drift of a state with that count. */
  const largest = capacity.map((): number[] => []);
  const { threshold, bound } = certify(job, decreasingFrom, mostLevels, (n) => {
    let most: number | undefined;
    forEachInShell(capacity, n, (counts) => {
      const drift = driftAt(counts);
      most = Math.max(most ?? drift, drift);
      counts.forEach((each, h) => (largest[h][each] = Math.max(largest[h][each] ?? drift, drift)));
    });
    return most;
  });
  return {
    tops: largest.map((drifts) =>
      drifts.reduce((top, drift, n) => (drift > threshold ? n : top), 0),
    ),
    bound,
  };
}

// Long-run means and totals, to a relative error however small they are.
import { accurateSum } from '../../../assembly/portable/exact';
import { ConvergenceError } from '../../base/errors';
import { findClasses } from '../../chain/classify';
import { rowTotals } from '../../chain/questions';
import { argmax } from '../../matrix/vector';
import { findLaws, type Law } from './laws';
import { complement, type Question, rewardBefore } from './question';

/** A stationary vector is not asked for to less than this. Smaller means are found by cycles. */
const TIGHTEST = 1e-12;

interface Mean {
  value: number;
  /** The 1-norm error of the stationary vector up to which the value keeps half its tolerance. */
  allowed: number;
}

function meanOver({ states, distribution }: Law, rewards: Float64Array, tolerance: number): Mean {
  const terms = new Float64Array(states.length);
  let [least, most] = [Infinity, 0];
  for (let k = 0; k < states.length; k++) {
    const reward = rewards[states[k]];
    terms[k] = distribution[k] * reward;
    least = Math.min(least, reward);
    most = Math.max(most, reward);
  }
  if (least === most) return { value: most, allowed: Infinity };
  const value = Math.min(accurateSum(0, terms.length, terms), most);
  return { value, allowed: (tolerance * value) / (most - least) };
}

/** The long-run behaviour of one chain. Its stationary vectors serve every property. */
export class LongRun {
  private laws: Law[] | undefined;

  constructor(private readonly question: Question) {}

  /** The mean of `rewards`, which are not negative, from each state. */
  means(rewards: Float64Array): Float64Array {
    const { chain } = this.question;
    const means = this.classMeans(rewards);
    const values = new Float64Array(chain.size);
    if (means.every((mean) => mean === means[0])) return values.fill(means[0]);
    const closed = new Uint8Array(chain.size);
    this.laws?.forEach(({ states }, c) => {
      for (const state of states) [values[state], closed[state]] = [means[c], 1];
    });
    // A transient state has the mean of where it ends, as if that were paid on arrival.
    const mixed = rewardBefore(
      this.question,
      closed,
      rowTotals(chain, (_, j) => values[j]),
    );
    const most = means.reduce((a, b) => Math.max(a, b));
    return values.map((value, i) => (closed[i] ? value : Math.min(mixed[i], most)));
  }

  /** All that is ever gathered, which is infinite where a closed class that earns can be reached. */
  totals(rewards: Float64Array): Float64Array {
    const { closed, statesOf } = findClasses(this.question.chain);
    const spent = new Uint8Array(rewards.length);
    for (const states of closed.map(statesOf)) {
      if (!states.some((state) => rewards[state] > 0)) for (const state of states) spent[state] = 1;
    }
    return rewardBefore(this.question, spent, rewards);
  }

  private classMeans(rewards: Float64Array): number[] {
    const { tolerance } = this.question;
    let laws = (this.laws ??= findLaws(this.question, Math.max(tolerance / 100, TIGHTEST)));
    for (let isRefined = false; ; isRefined = true) {
      const means = laws.map((law) => meanOver(law, rewards, tolerance));
      if (means.every(({ allowed }, c) => laws[c].errorBound <= allowed))
        return means.map(({ value }) => value);
      const needed = 0.9 * means.reduce((least, { allowed }) => Math.min(least, allowed), 1);
      const finer = isRefined || needed < TIGHTEST ? undefined : this.refined(laws, needed);
      if (!finer) return this.byCycles(laws, rewards);
      laws = this.laws = finer;
    }
  }

  private refined(laws: Law[], tolerance: number): Law[] | undefined {
    try {
      return findLaws(this.question, tolerance, laws);
    } catch (error) {
      if (error instanceof ConvergenceError) return undefined;
      throw error;
    }
  }

  /**
   * The mean is the reward of a round trip from the likeliest state, over the length of that trip.
   * Both come from hitting times, whose bounds are relative.
   */
  private byCycles(laws: Law[], rewards: Float64Array): number[] {
    const { question } = this;
    const { size, rates } = question.chain;
    const roots = laws.map(({ states, distribution }) => states[argmax(distribution)]);
    const [isRoot, closed] = [new Uint8Array(size), new Uint8Array(size)];
    for (const root of roots) isRoot[root] = 1;
    for (const { states } of laws) for (const state of states) closed[state] = 1;
    const [earned, lasted] = [rewards, rewards.map(() => 1)].map((own) => {
      const back = rewardBefore(question, isRoot, own, complement(closed));
      return roots.map((root) => {
        let trip = own[root];
        for (let k = rates.starts[root]; k < rates.starts[root + 1]; k++)
          trip += rates.values[k] * back[rates.columns[k]];
        return trip;
      });
    });
    return earned.map((reward, c) => reward / lasted[c]);
  }
}

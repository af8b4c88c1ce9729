// Long-run means to a relative error, however small they are.
import { accurateSum } from '../../../assembly/portable/exact';
import type { SolverOptions } from '../../base/run';
import type { SparseChain } from '../../chain/chain';
import { argmax } from '../../matrix/vector';
import { withSolver } from '../hitting/solver';
import { missed } from '../missed';
import { type ClassLaw, classLaws } from '../stationary/laws';
import { fromEachState, provenLaws } from './means';

/** A stationary vector is not asked for to less than this. Smaller means are found by cycles. */
const TIGHTEST = 1e-12;

interface Mean {
  value: number;
  /** The 1-norm error of the stationary vector up to which the value keeps half its tolerance. */
  allowed: number;
}

function meanOver(
  { states, distribution }: ClassLaw,
  rewards: Float64Array,
  tolerance: number,
): Mean {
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

/** The long-run means of one chain. Its stationary vectors serve any number of rewards. */
export class RelativeMeans {
  private laws: ClassLaw[] | undefined;

  constructor(
    private readonly chain: SparseChain,
    private readonly tolerance: number,
    private readonly options: SolverOptions,
  ) {}

  /** The mean of `rewards`, which are not negative, from each state. */
  of(rewards: Float64Array): Float64Array {
    const { chain, tolerance, options } = this;
    const laws = (this.laws ??= provenLaws(chain, {
      tolerance: Math.max(tolerance / 100, TIGHTEST),
      options,
    }));
    const means = this.byLaws(laws, rewards) ?? this.byCycles(laws, rewards);
    const { cause, ...result } = fromEachState(chain, laws, means, tolerance / 10, options);
    if (result.errorBound <= tolerance / 10) return result.values;
    throw missed(result, cause, result.errorBound, tolerance / 10, options);
  }

  /** Nothing if the means are too small for the laws, even once those are refined. */
  private byLaws(
    laws: ClassLaw[],
    rewards: Float64Array,
    mayRefine: boolean = true,
  ): number[] | undefined {
    const { chain, tolerance, options } = this;
    const means = laws.map((law) => meanOver(law, rewards, tolerance));
    if (means.every(({ allowed }, c) => laws[c].errorBound <= allowed))
      return means.map(({ value }) => value);
    const needed = 0.9 * means.reduce((least, { allowed }) => Math.min(least, allowed), 1);
    if (!mayRefine || needed < TIGHTEST) return undefined;
    const guess = new Float64Array(chain.size);
    for (const { states, distribution } of laws)
      states.forEach((state, k) => (guess[state] = distribution[k]));
    const finer = classLaws(chain, { tolerance: needed, options, guess });
    return finer.some(({ failure }) => failure)
      ? undefined
      : this.byLaws((this.laws = finer), rewards, false);
  }

  /**
   * The mean is the reward of a round trip from the likeliest state, over the length of that trip.
   * Both come from hitting times, whose bounds are relative.
   */
  private byCycles(laws: ClassLaw[], rewards: Float64Array): number[] {
    const { chain, options } = this;
    const { starts, columns, values } = chain.rates;
    const tolerance = this.tolerance / 10;
    const roots = laws.map(({ states, distribution }) => states[argmax(distribution)]);
    const inside = new Uint8Array(chain.size);
    for (const { states } of laws) for (const state of states) inside[state] = 1;
    for (const root of roots) inside[root] = 0;
    return withSolver(chain, inside, options, (solver) => {
      const [earned, lasted] = [rewards, rewards.map(() => 1)].map((own) => {
        const back = solver.solve('backward', own, tolerance);
        solver.check(back, back.errorBound, tolerance);
        return roots.map((root) => {
          let trip = own[root];
          for (let k = starts[root]; k < starts[root + 1]; k++)
            trip += values[k] * back.values[columns[k]];
          return trip;
        });
      });
      return earned.map((reward, c) => reward / lasted[c]);
    });
  }
}

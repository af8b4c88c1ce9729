// Rewards in the long run, and how they depend on each transition.
import { InputError } from '../../base/errors';
import { CHECKED_LATER, checkOptions } from '../../base/options';
import { count } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import {
  DEFAULT_TOLERANCE,
  LEAST_TOLERANCE,
  SOLVER_RULES,
  type SolverOptions,
} from '../../base/run';
import { asSparse, type Chain, type CsrMatrix, type Initial } from '../../chain/chain';
import { findClasses } from '../../chain/classify';
import { readRewards, readStateValues, TOTAL_ERROR } from '../../chain/questions';
import type { MatrixInput } from '../../matrix/input';
import { argmax } from '../../matrix/vector';
import { outOfRange } from '../dense-result';
import { type Effort, PASSAGE_RULES, type PassageOptions, withSolver } from '../hitting/solver';
import { missed } from '../missed';
import { sharedOptions } from '../solving';
import type { StationaryMethod } from '../stationary/options';
import { readRequest, stationary } from '../stationary/stationary';
import { fromEachState, mean, provenLaws } from './means';

export interface LongRunOptions extends SolverOptions {
  /** The method for the stationary vectors. */
  method?: StationaryMethod;
  /** Where the chain starts. It matters only to `value`, when there are several closed classes. */
  initial?: Initial;
  /** Entry (i, j) is earned on each move from i to j. In a DTMC the diagonal counts too. */
  transitionRewards?: MatrixInput;
}

export interface LongRunResult {
  /** The value from `initial`. Undefined if there is none, and the chain has several closed classes. */
  value: number | undefined;
  /** The mean reward of a step, or of a unit of time, from each state. */
  values: Float64Array;
  /** A proven bound on the absolute error of each of them. */
  errorBound: number;
}

export interface SensitivityResult extends Effort {
  /** The long-run reward. */
  value: number;
  /** Its derivative by each transition, when the diagonal entry makes up the difference. */
  derivatives: CsrMatrix;
  /** The derivative by any entry (i, j), even a zero, is distribution[i]·(bias[j] − bias[i]). */
  distribution: Float64Array;
  /** The group inverse times the rewards. */
  bias: Float64Array;
  /** How closely the adjoint equations are met, relative to their right-hand side. */
  errorEstimate: number;
}

const LONG_RUN_RULES = {
  method: CHECKED_LATER,
  initial: CHECKED_LATER,
  transitionRewards: CHECKED_LATER,
  ...SOLVER_RULES,
};

/** The roundings of a reward rate, of its mean over a class, and of mixing such means. */
const ROUNDING = TOTAL_ERROR + 4 * UNIT_ROUNDOFF;

function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/**
 * The mean reward of a step of a DTMC, or of a unit of time of a CTMC, in the long run. The
 * tolerance is relative to the largest reward.
 *
 * @example
 * longRunReward(dtmc([[0.9, 0.1], [0.5, 0.5]]), [6, 0]).value; // 5
 */
export function longRunReward(
  chain: Chain,
  rewards: ArrayLike<number>,
  options: LongRunOptions = {},
): LongRunResult {
  const sparse = asSparse(chain);
  checkOptions('longRunReward', options, LONG_RUN_RULES);
  const { transitionRewards, tolerance = DEFAULT_TOLERANCE, ...solving } = options;
  const given = readStateValues(sparse, 'rewards', rewards, 'any');
  const { rates, sizes } = readRewards(sparse, { rewards: given, transitionRewards }, 'any');
  const own = { ...solving, tolerance: Math.max(tolerance / 2, LEAST_TOLERANCE) };
  const [initial, request] = readRequest('longRunReward', sparse, own);
  const laws = provenLaws(sparse, request);
  const means = laws.map(({ states, distribution }) => mean(distribution, (k) => rates[states[k]]));
  const {
    values,
    errorBound: mixing,
    cause,
  } = fromEachState(sparse, laws, means, tolerance / 5, options);

  const isSingle = laws.length === 1;
  const worst = laws.reduce((most, { errorBound }) => Math.max(most, errorBound), 0);
  const relative = worst + ROUNDING + (isSingle ? 0 : 2.02 * mixing + ROUNDING);
  const value = isSingle
    ? values[0]
    : initial && mean(initial, (i) => values[i]) / mean(initial, () => 1);
  const result = { value, values, errorBound: largest(sizes) && relative * largest(sizes) };
  if (relative <= tolerance) return result;
  throw missed(result, cause, relative, tolerance, sharedOptions(options));
}

/**
 * How the long-run reward of a chain with one closed class responds to each of its transitions.
 * It takes the stationary vector and one adjoint solve, so it suits large sparse chains.
 *
 * @example
 * rewardSensitivity(ctmc([[0, 1], [1, 0]]), [1, 0]).derivatives.data; // −0.25 and 0.25
 */
export function rewardSensitivity(
  chain: Chain,
  rewards: ArrayLike<number>,
  options: PassageOptions = {},
): SensitivityResult {
  const sparse = asSparse(chain);
  checkOptions('rewardSensitivity', options, PASSAGE_RULES);
  const { size, rates } = sparse;
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const given = readStateValues(sparse, 'rewards', rewards, 'any');
  const { closed } = findClasses(sparse);
  if (closed.length > 1) {
    const problem = `The chain has ${count(closed.length)} closed classes, so its long-run reward depends on where it starts.`;
    throw new InputError(
      'SEVERAL_CLASSES',
      problem,
      'Ask about one closed class, as a chain of its own.',
    );
  }
  const { distribution } = stationary(sparse, { ...sharedOptions(options), tolerance });
  // Measuring from the likeliest state's reward keeps what all rewards share from cancelling.
  const root = argmax(distribution);
  const offset = mean(distribution, (i) => given[i] - given[root]);
  const excess = given.map((reward) => reward - given[root] - offset);
  if (!excess.every(Number.isFinite)) throw outOfRange('The difference of two rewards');
  const inside = new Uint8Array(size).fill(1).fill(0, root, root + 1);
  return withSolver(sparse, inside, options, (solver) => {
    const { values: g, errorBound: errorEstimate } = solver.solve('backward', excess, tolerance);
    const data = new Float64Array(sparse.transitions);
    for (let i = 0; i < size; i++) {
      for (let k = rates.starts[i]; k < rates.starts[i + 1]; k++)
        data[k] = distribution[i] * (g[rates.columns[k]] - g[i]);
    }
    const [indptr, indices] = [rates.starts.slice(), rates.columns.slice(0, data.length)];
    const derivatives: CsrMatrix = { shape: [size, size], indptr, indices, data };
    const centre = mean(distribution, (i) => g[i]);
    const bias = g.map((each) => each - centre);
    const value = given[root] + offset;
    const result = { value, derivatives, distribution, bias, errorEstimate, ...solver.effort };
    return solver.check(result, errorEstimate, tolerance);
  });
}

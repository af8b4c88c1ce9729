// What the numerical operators of a property share.
import { hittingTimes } from '../../analyses/hitting/hitting';
import type { SolverOptions } from '../../base/run';
import type { SparseChain } from '../../chain/chain';
import { findClasses } from '../../chain/classify';
import { membersOf } from '../../matrix/components';

export interface Question {
  readonly chain: SparseChain;
  /** The weight of each self-loop. */
  readonly loops: Float64Array;
  /** The largest relative error of an operator's value. */
  readonly tolerance: number;
  readonly options: Omit<SolverOptions, 'tolerance'>;
}

/** The states whose values matter, or undefined for all. */
export type Wanted = Int32Array | undefined;

/** A set of states, as a 1 for each member. */
export type Marks = Uint8Array;

export const complement = (marks: Marks): Marks => marks.map((mark) => 1 - mark);

/** The options of one solve. An operator may take several, so each gets a share of the tolerance. */
export function solving({ options, tolerance }: Question): SolverOptions {
  return { ...options, tolerance: tolerance / 10 };
}

/** The reward gathered before `targets`, which is infinite where they may be missed. */
export function rewardBefore(
  question: Question,
  targets: Marks,
  rewards: Float64Array,
): Float64Array {
  if (!targets.includes(1)) return rewards.map(() => Infinity);
  const options = { ...solving(question), rewards };
  return hittingTimes(question.chain, membersOf(targets), options).values;
}

/** Extends a linear operator from rewards of one sign, for which errors are relative, to any. */
export function bySign(
  rewards: Float64Array,
  solve: (part: Float64Array) => Float64Array,
): Float64Array {
  if (!rewards.some((reward) => reward < 0)) return solve(rewards);
  const [gains, losses] = [1, -1].map((sign) =>
    solve(rewards.map((reward) => Math.max(sign * reward, 0))),
  );
  return gains.map((gain, i) => gain - losses[i]);
}

/** All that is ever gathered, which is infinite where a closed class that earns can be reached. */
export function totalReward(question: Question, rewards: Float64Array): Float64Array {
  const { closed, statesOf } = findClasses(question.chain);
  const spent = new Uint8Array(rewards.length);
  for (const states of closed.map(statesOf)) {
    if (!states.some((state) => rewards[state] > 0)) for (const state of states) spent[state] = 1;
  }
  return rewardBefore(question, spent, rewards);
}

import { InputError } from '../../../base/errors';
import { count } from '../../../base/phrases';
import { chainOfRates, type SparseChain } from '../../../chain/chain';
import { MOST_ENTRIES, MOST_ROWS } from '../../../matrix/limits';
import { type CheckedModel, showSize } from '../model/read';
import { expandPlan } from './expand';
import { levelFor, makePlan } from './plan';

/** The distribution that the model's own `initial` stands for. */
export function ownInitial({ size, initial }: CheckedModel): Float64Array | undefined {
  return initial === undefined ? undefined : new Float64Array(size).fill(1, initial, initial + 1);
}

/** The chain with its transitions stored, and the largest relative error of their rates. */
export function storedChain(model: CheckedModel): { chain: SparseChain; rounding: number } {
  const { size, transitions } = model;
  if (size > MOST_ROWS || transitions > MOST_ENTRIES) {
    const problem = `This needs the matrix of the Kronecker chain, which has ${showSize(size)} states and ${showSize(transitions)} transitions. The limits are ${count(MOST_ROWS)} and ${count(MOST_ENTRIES)}.`;
    throw new InputError(
      'TOO_LARGE',
      problem,
      'The iterative methods of `stationary` need no matrix, and `compactStationary` no full vector.',
    );
  }
  const { rates, rounding } = expandPlan(makePlan(model, levelFor(model), true), transitions);
  return { chain: chainOfRates(rates, ownInitial(model)), rounding };
}

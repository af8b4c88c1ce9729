// Checks the sets of states and the rewards that a question names.
import { sumError } from '../../assembly/portable/exact';
import { InputError } from '../base/errors';
import { count, show } from '../base/phrases';
import { UNIT_ROUNDOFF } from '../base/rounding';
import { isArrayLike, type MatrixInput, readMatrix } from '../matrix/input';
import type { SparseChain, State } from './chain';
import { findState, showState, type StateSpace } from './states';

export type Sign = 'any' | 'non-negative';

/** Marks a list of states with 1. */
export function readStateSet(
  chain: StateSpace,
  name: string,
  states: ArrayLike<State>,
): Uint8Array {
  if (!isArrayLike(states)) {
    const problem = `\`${name}\` is ${show(states)}.`;
    throw new InputError('INVALID_OPTION', problem, 'Give a list of states, by index or by name.');
  }
  const marks = new Uint8Array(chain.size);
  const place = `A member of \`${name}\``;
  for (let k = 0; k < states.length; k++) marks[findState(chain, states[k], place)] = 1;
  return marks;
}

export function readTargets(chain: StateSpace, targets: ArrayLike<State>): Uint8Array {
  const marks = readStateSet(chain, 'targets', targets);
  if (targets.length > 0) return marks;
  throw new InputError('INVALID_OPTION', '`targets` is empty.', 'Name at least one state.');
}

/** A copy of one finite number for each state. */
export function readStateValues(
  { size }: Pick<StateSpace, 'size'>,
  name: string,
  values: ArrayLike<number>,
  sign: Sign,
): Float64Array {
  const refuse = (problem: string): never => {
    const kind = sign === 'any' ? 'finite' : 'finite, non-negative';
    const remedy = `Give ${count(size)} ${kind} numbers, one for each state.`;
    throw new InputError('INVALID_OPTION', problem, remedy);
  };
  if (!isArrayLike(values)) refuse(`\`${name}\` is ${show(values)}.`);
  if (values.length !== size) refuse(`\`${name}\` has ${count(values.length)} entries.`);
  const copy = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const value = values[i];
    if (!Number.isFinite(value) || (sign !== 'any' && value < 0))
      refuse(`\`${name}[${i}]\` is ${show(value)}.`);
    copy[i] = value;
  }
  return copy;
}

export interface RewardOptions {
  /** What each state earns: in each step of a DTMC, or in a unit of time of a CTMC. */
  rewards?: ArrayLike<number>;
  /** Entry (i, j) is earned on each move from i to j. In a DTMC the diagonal counts too. */
  transitionRewards?: MatrixInput;
}

/** The relative error of a sum from `rowTotals`, if its terms have one sign. */
export const TOTAL_ERROR = 3.01 * UNIT_ROUNDOFF;

/** For each state i, base[i] + Σⱼ qᵢⱼ·weight(k, j) over its transitions k, in twice the precision. */
export function rowTotals(
  { size, rates }: SparseChain,
  weight: (k: number, j: number) => number,
  base: Float64Array = new Float64Array(size),
): Float64Array {
  const { starts, columns, values } = rates;
  for (let i = 0; i < size; i++) {
    let [sum, error] = [base[i], 0];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const term = values[k] * weight(k, columns[k]);
      const next = sum + term;
      error += sumError(sum, term, next);
      sum = next;
    }
    base[i] = sum + error;
  }
  return base;
}

/** The rewards of a chain's transitions, in the order of its rates, and of its self-loops. */
function alignRewards(
  chain: SparseChain,
  input: MatrixInput,
  sign: Sign,
): [Float64Array, Float64Array] {
  const { size, rates } = chain;
  const { rows, width, starts, columns, values } = readMatrix(input);
  if (rows !== size || width !== size) {
    const problem = `\`transitionRewards\` has ${rows} rows and ${width} columns.`;
    throw new InputError('INVALID_OPTION', problem, `Give a ${size} × ${size} matrix.`);
  }
  const [moves, loops] = [new Float64Array(chain.transitions), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    const end = rates.starts[i + 1];
    for (let t = starts[i], k = rates.starts[i]; t < starts[i + 1]; t++) {
      const j = columns[t];
      if (sign !== 'any' && values[t] < 0) {
        const problem = `\`transitionRewards\` is ${values[t]} from state ${showState(chain, i)} to ${showState(chain, j)}.`;
        throw new InputError('INVALID_OPTION', problem, 'Ask for gains and for losses separately.');
      }
      while (k < end && rates.columns[k] < j) k++;
      if (k < end && rates.columns[k] === j) moves[k] = values[t];
      else if (j === i && chain.type === 'dtmc') loops[i] = values[t];
    }
  }
  return [moves, loops];
}

/**
 * The mean rate at which each state earns, and the sum of the sizes of its parts. With `success`,
 * each reward counts in proportion to the entry of the state in which it leaves the chain.
 */
export function readRewards(
  chain: SparseChain,
  { rewards, transitionRewards }: RewardOptions,
  sign: Sign,
  success?: Float64Array,
): { rates: Float64Array; sizes: Float64Array } {
  const own =
    rewards === undefined
      ? new Float64Array(chain.size)
      : readStateValues(chain, 'rewards', rewards, sign);
  const [moves, loops] =
    transitionRewards === undefined ? [] : alignRewards(chain, transitionRewards, sign);
  const share = (state: number): number => success?.[state] ?? 1;
  const total = (size: (value: number) => number): Float64Array => {
    const staying = own.map(
      (reward, i) => share(i) * (size(reward) + size(chain.diagonal[i] * (loops?.[i] ?? 0))),
    );
    return moves ? rowTotals(chain, (k, j) => share(j) * size(moves[k]), staying) : staying;
  };
  const sizes = total(Math.abs);
  const excessive = sizes.findIndex((size) => !Number.isFinite(size));
  if (excessive < 0) return { rates: sign === 'any' ? total(Number) : sizes, sizes };
  const problem = `State ${showState(chain, excessive)} earns more than a double can hold.`;
  throw new InputError('INVALID_OPTION', problem, 'Scale the rewards down.');
}

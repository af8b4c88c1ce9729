// Checks how a user refers to states.
import { accurateSum } from '../../assembly/portable/exact';
import { InputError } from '../base/errors';
import { listed, rounded, show } from '../base/phrases';
import { isArrayLike } from '../matrix/input';
import type { Initial, State } from './chain';

/** How far a sum may be from its due: enough for single precision, and too little for a typo. */
export const SUM_TOLERANCE = 5e-7;

/** The states of a chain. */
export interface StateSpace {
  readonly size: number;
  readonly states: readonly string[] | undefined;
}

function invalid(problem: string, remedy: string): InputError {
  return new InputError('INVALID_OPTION', problem, remedy);
}

/** A state as messages show it. */
export function showState({ states }: StateSpace, index: number): string {
  return show(states?.[index] ?? index);
}

/** A frozen copy of distinct names, one for each state. */
export function readNames(names: readonly string[], size: number): readonly string[] {
  if (!Array.isArray(names) || names.length !== size) {
    const given = Array.isArray(names) ? `has ${names.length} names` : `is ${show(names)}`;
    throw invalid(`\`states\` ${given}.`, `Give an array of ${size} names, one for each row.`);
  }
  const seen = new Set<string>();
  for (let i = 0; i < size; i++) {
    const name: unknown = names[i];
    if (typeof name !== 'string' || seen.has(name)) {
      const fault = typeof name === 'string' ? 'a repeat' : 'not a string';
      throw invalid(
        `\`states[${i}]\` is ${show(name)}, ${fault}.`,
        'Give each state its own name.',
      );
    }
    seen.add(name);
  }
  return Object.freeze([...names]);
}

const indexes = new WeakMap<readonly string[], Map<string, number>>();

function indexOfName(names: readonly string[], name: string): number | undefined {
  let index = indexes.get(names);
  if (!index) indexes.set(names, (index = new Map(names.map((each, i) => [each, i]))));
  return index.get(name);
}

/** The index of a state. `place` says where the user named it. */
export function findState({ size, states }: StateSpace, state: State, place: string): number {
  const index = typeof state === 'string' ? states && indexOfName(states, state) : state;
  if (index !== undefined && Number.isInteger(index) && index >= 0 && index < size) return index;
  const names = states ? `, or one of the names ${listed(states, 8, show)}` : '';
  const problem = `${place} is ${show(state)}, which is not a state.`;
  throw new InputError('UNKNOWN_STATE', problem, `Use an index from 0 to ${size - 1}${names}.`);
}

/** The distribution that `initial` stands for. */
export function readInitial(space: StateSpace, initial: Initial): Float64Array {
  const distribution = new Float64Array(space.size);
  if (!isArrayLike(initial)) {
    distribution[findState(space, initial, '`initial`')] = 1;
    return distribution;
  }
  const remedy = `Give a state, or ${space.size} probabilities that sum to 1.`;
  if (initial.length !== space.size)
    throw invalid(`\`initial\` has ${initial.length} entries.`, remedy);
  for (let i = 0; i < space.size; i++) {
    const p = initial[i];
    if (typeof p !== 'number' || !(p >= 0 && p < Infinity)) {
      throw invalid(`\`initial[${i}]\` is ${show(p)}.`, remedy);
    }
    distribution[i] = p;
  }
  const total = accurateSum(0, space.size, distribution);
  if (!(Math.abs(total - 1) <= SUM_TOLERANCE)) {
    throw invalid(`\`initial\` sums to ${rounded(total, 8)}.`, remedy);
  }
  return distribution;
}

export function readLabels(
  space: StateSpace,
  labels: Readonly<Record<string, ArrayLike<State>>>,
): Map<string, readonly number[]> {
  const out = new Map<string, readonly number[]>();
  for (const [name, states] of Object.entries(labels)) {
    const place = `the label ${show(name)}`;
    if (!isArrayLike(states))
      throw invalid(`In \`labels\`, ${place} is ${show(states)}.`, 'Give a list of states.');
    const indices = Int32Array.from(states, (state) =>
      findState(space, state, `A member of ${place}`),
    );
    out.set(name, Object.freeze(Array.from(indices.sort()).filter((i, k) => i !== indices[k - 1])));
  }
  return out;
}

// What a model or its exported files say of a chain besides its matrix, for properties to use.
import { lazyNames } from './lazy-names';
import type { Packing } from './packing';

/** One reward structure. What a state earns in all is the sum of its two entries. */
export interface Reward {
  readonly name: string | undefined;
  /** What each state earns in a step of a DTMC, or in a unit of time of a CTMC. */
  readonly states: Float64Array;
  /** What the transitions out of each state earn in that time, on average. */
  readonly transitions: Float64Array;
}

export interface Variable {
  readonly name: string;
  readonly type: 'int' | 'bool';
}

/** The values of a model's variables in each state. */
export interface Valuations {
  readonly variables: readonly Variable[];
  readonly packing: Packing;
  readonly keys: Int32Array;
}

export interface Details {
  /** The weight of each self-loop. A CTMC's generator has none, but its next jump may take one. */
  readonly loops: Float64Array;
  readonly rewards: readonly Reward[];
  readonly valuations?: Valuations;
  /** The constants and formulas of a model, in the form that `src/prism` gives them. */
  readonly scope?: unknown;
}

export function showValue({ type }: Variable, value: number): string {
  return String(type === 'bool' ? value !== 0 : value);
}

/** A state as `x=1 up=true`. It has no comma, so it can stand in a list. */
export function showValues(variables: readonly Variable[], values: ArrayLike<number>): string {
  return variables.map((each, k) => `${each.name}=${showValue(each, values[k])}`).join(' ');
}

export function namesOf({ variables, packing, keys }: Valuations): readonly string[] {
  const { width } = packing;
  const size = keys.length / width;
  const values = new Int32Array(variables.length);
  const nameOf = (state: number): string => {
    packing.unpack(keys, state, values);
    return showValues(variables, values);
  };
  return lazyNames(size, nameOf, (name) => {
    const key = new Int32Array(width);
    const typed = name.split(' ').map((pair) => pair.slice(pair.indexOf('=') + 1));
    const given = typed.map((text) => Number(text === 'true' || (text !== 'false' && text)));
    packing.pack(given, key, 0);
    for (let i = 0, w = 0; i < size; i++, w = 0) {
      while (w < width && keys[i * width + w] === key[w]) w++;
      if (w === width) return i;
    }
    return -1;
  });
}

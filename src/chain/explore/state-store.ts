// Numbers the states that a rule yields: packed while they are integer vectors, and else by text.
import { InputError } from '../../base/errors';
import { count, show } from '../../base/phrases';
import { MOST_ROWS } from '../../matrix/limits';
import { lazyNames } from '../lazy-names';
import { type Bounds, Packing } from '../packing';
import { DEFAULT_MAX_STATES } from './row-list';
import { StateTable } from './state-table';

export interface StateStore {
  readonly size: number;
  /** The default limit on `size`, and the largest that can be asked for. */
  readonly limits: readonly [usual: number, most: number];
  /** The number of a state, which is added if it is new. −1 if this store cannot hold it. */
  add(state: unknown): number;
  find(state: unknown): number;
  /** A fresh copy of a state. */
  at(index: number): unknown;
  names(): readonly string[];
}

const MOST_NESTING = 100;
const MOST_CHARACTERS = 250_000_000;

/** JSON with sorted keys, so that equal states have equal texts. */
export function stateText(state: unknown, depth: number = 0): string {
  if (typeof state === 'string') return JSON.stringify(state);
  if (typeof state === 'boolean' || state === null || Number.isFinite(state)) return String(state);
  const inner = (part: unknown): string => stateText(part, depth + 1);
  if (typeof state === 'object' && depth < MOST_NESTING) {
    if (Array.isArray(state)) return `[${Array.from(state, inner).join()}]`;
    if (!Object.getPrototypeOf(Object.getPrototypeOf(state) ?? state)) {
      const fields = Object.entries(state).sort(([a], [b]) => (a < b ? -1 : 1));
      return `{${fields.map(([key, part]) => `${JSON.stringify(key)}:${inner(part)}`).join()}}`;
    }
  }
  const what =
    depth >= MOST_NESTING
      ? `more than ${MOST_NESTING} levels, or itself`
      : typeof state === 'object'
        ? `an instance of ${state.constructor?.name}`
        : show(state);
  throw new InputError(
    'INVALID_OPTION',
    `A state ${depth > 0 ? 'holds' : 'is'} ${what}.`,
    'Make states of finite numbers, strings, booleans, null, arrays and plain objects.',
  );
}

function parsed(name: string): unknown {
  try {
    return JSON.parse(name);
  } catch {
    return undefined;
  }
}

export class TextStore implements StateStore {
  /** Texts live on the engine's heap, and a Map has at most 2²⁴ entries. */
  readonly limits = [1_000_000, 16_000_000] as const;
  private readonly texts: string[] = [];
  private readonly numbers = new Map<string, number>();
  private characters = 0;

  get size(): number {
    return this.texts.length;
  }

  add(state: unknown): number {
    const text = stateText(state);
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    if ((this.characters += text.length) > MOST_CHARACTERS) {
      const problem = `The first ${count(this.size)} states take more than ${count(MOST_CHARACTERS)} characters as JSON.`;
      throw new InputError('TOO_LARGE', problem, 'Bound whatever keeps growing.');
    }
    this.numbers.set(text, this.size);
    return this.texts.push(text) - 1;
  }

  find(state: unknown): number {
    return this.numbers.get(stateText(state)) ?? -1;
  }

  at(index: number): unknown {
    return JSON.parse(this.texts[index]);
  }

  names(): readonly string[] {
    const { texts, numbers } = this;
    const areStrings = texts.every((text) => text[0] === '"');
    return lazyNames(
      texts.length,
      (i) => (areStrings ? JSON.parse(texts[i]) : texts[i]),
      (name) => numbers.get(areStrings ? JSON.stringify(name) : name) ?? -1,
    );
  }
}

const isInt32 = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value;

/** Bounds that take in `value`, with twice the bits, so that a store is seldom repacked. */
function widened({ low, high }: Bounds, value: number): Bounds {
  if (value >= low && value <= high) return { low, high };
  const [least, most] = [Math.min(low, value), Math.max(high, value)];
  let span = (high - low + 1) ** 2;
  while (span <= most - least) span **= 2;
  if (span >= 2 ** 32) return { low: -(2 ** 31), high: 2 ** 31 - 1 };
  const start = least < 0 ? least - Math.floor((span - 1 - (most - least)) / 2) : least;
  return { low: Math.max(start, -(2 ** 31)), high: Math.min(start + span - 1, 2 ** 31 - 1) };
}

/** Integers, or arrays of one length of them. Each takes 4, 8, 16 or 32 bits, as it needs. */
export class VectorStore implements StateStore {
  readonly limits = [DEFAULT_MAX_STATES, MOST_ROWS] as const;
  private packing: Packing;
  private table: StateTable;
  private key: Int32Array;

  /** `length` is undefined for states that are single integers. */
  constructor(private readonly length: number | undefined) {
    this.packing = new Packing(Array.from({ length: length ?? 1 }, () => ({ low: 0, high: 15 })));
    this.table = new StateTable(this.packing.width);
    this.key = new Int32Array(this.packing.width);
  }

  get size(): number {
    return this.table.size;
  }

  add(state: unknown): number {
    const values = this.valuesOf(state);
    if (!values) return -1;
    if (!this.packing.holds(values)) this.repack(values);
    this.packing.pack(values, this.key, 0);
    return this.table.add(this.key);
  }

  find(state: unknown): number {
    const values = this.valuesOf(state);
    if (!values || !this.packing.holds(values)) return -1;
    this.packing.pack(values, this.key, 0);
    return this.table.find(this.key);
  }

  at(index: number): unknown {
    const values: number[] = [];
    this.packing.unpack(this.table.keys, index, values);
    return this.length === undefined ? values[0] : values;
  }

  names(): readonly string[] {
    const nameOf = (i: number): string => JSON.stringify(this.at(i));
    return lazyNames(this.size, nameOf, (name) => this.find(parsed(name)));
  }

  private valuesOf(state: unknown): number[] | undefined {
    if (this.length === undefined) return isInt32(state) ? [state as number] : undefined;
    if (!Array.isArray(state) || state.length !== this.length) return undefined;
    for (let k = 0; k < state.length; k++) if (!isInt32(state[k])) return undefined;
    return state;
  }

  private repack(outlier: number[]): void {
    const { packing: old, table: known } = this;
    const packing = new Packing(old.bounds.map((bounds, k) => widened(bounds, outlier[k])));
    const [table, key] = [new StateTable(packing.width), new Int32Array(packing.width)];
    const values = new Int32Array(outlier.length);
    for (let i = 0; i < known.size; i++) {
      old.unpack(known.keys, i, values);
      packing.pack(values, key, 0);
      table.add(key);
    }
    [this.packing, this.table, this.key] = [packing, table, key];
  }
}

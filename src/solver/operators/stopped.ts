// The linear system of a chain that is stopped when it leaves a set of states.
import { sumError } from '../../../assembly/portable/exact';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import type { SparseChain } from '../../chain/chain';
import { reachable } from '../../matrix/components';
import { emptyResident, longestRow } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import { StoredRates } from './stored';

/** Below this, bounds are relative to it and not to the value. */
export const SMALLEST_VALUE = 1e-300;

/** M·x = b gives what each state can expect, and Mᵀ·x = b where the chain spends its time. */
export type Direction = 'backward' | 'forward';

/** More than all that underflow can take from one row of a residual. */
const UNDERFLOW_FLOOR = 2 ** -1000;
/** The first term of a solution is scaled to this power of 2, which leaves room on both sides. */
const SCALE = 500;

/** x·2^exponent, for exponents past the range of doubles too. */
export function timesPowerOfTwo(x: number, exponent: number): number {
  const third = Math.trunc(exponent / 3);
  return x * 2 ** third * 2 ** third * 2 ** (exponent - 2 * third);
}

/** M = −Q on the states inside, every one of which must lead outside. */
export class StoppedChain {
  /** The states inside, in increasing order. */
  readonly states: Int32Array;
  /** They, and then the root, which stands for all others and leads nowhere. */
  readonly generator: StoredRates;
  readonly root: number;
  /** What the generator's exit rates lack of the exact sums. */
  readonly exitLow: Doubles;
  /** More terms than any sum over a row or a column has. */
  readonly terms: number;

  constructor(space: Workspace, chain: SparseChain, inside: Uint8Array) {
    const { starts, columns, values } = chain.rates;
    const local = new Int32Array(chain.size).fill(-1);
    const states = new Int32Array(chain.size);
    let [root, capacity] = [0, 0];
    for (let i = 0; i < chain.size; i++) {
      if (!inside[i]) continue;
      states[(local[i] = root++)] = i;
      capacity += starts[i + 1] - starts[i];
    }
    const rates = emptyResident(space, root + 1, root + 1, capacity);
    const exitLow = space.doubles(root + 1);
    const lost = new Float64Array(root);
    for (let r = 0, slot = 0; r < root; r++) {
      let [leak, error] = [0, 0];
      for (let k = starts[states[r]], end = starts[states[r] + 1]; k < end; k++) {
        if (local[columns[k]] >= 0) {
          rates.columns[slot] = local[columns[k]];
          rates.values[slot++] = values[k];
        } else error += sumError(leak, values[k], (leak += values[k]));
      }
      if (leak > 0) {
        rates.columns[slot] = root;
        rates.values[slot++] = leak + error;
        lost[r] = sumError(leak, error, leak + error);
      }
      rates.starts[r + 1] = rates.starts[root + 1] = slot;
    }
    this.generator = new StoredRates(space, rates);
    const { exit, incoming } = this.generator;
    space.kernels.rowSums(0, root, rates.starts, rates.values, exit, exitLow);
    for (let r = 0; r < root; r++) exitLow[r] += lost[r];
    // So the root's equation is x = 0, and an incomplete factorisation has a last pivot.
    exit[root] = 1;
    this.states = states.subarray(0, root);
    this.root = root;
    this.exitLow = exitLow;
    this.terms = Math.max(longestRow(chain.rates), longestRow({ ...incoming, rows: root })) + 4;
  }
}

/** One right-hand side for a stopped chain. All its vectors are scaled by 2^`exponent`. */
export class Equations {
  readonly space: Workspace;
  readonly size: number;
  /** M, or its transpose. */
  readonly matrix: SplitMatrix;
  readonly b: Doubles;
  exponent: number;
  /** True if b has a negative entry. */
  readonly signed: boolean;
  /** Marks the unknowns that the graph does not show to be 0. */
  readonly support: Uint8Array;

  /** `source` has an entry for each state of the whole chain, and is not zero everywhere inside. */
  constructor(
    readonly stopped: StoppedChain,
    readonly direction: Direction,
    readonly source: Float64Array,
  ) {
    const { generator, states, root } = stopped;
    const { space, size, exit } = generator;
    [this.space, this.size, this.matrix] = [space, size, generator[direction]];
    const sizes = new Float64Array(size);
    let [largest, fastest, least] = [0, 0, Infinity];
    for (let r = 0; r < root; r++) {
      least = Math.min(least, source[states[r]]);
      sizes[r] = Math.abs(source[states[r]]);
      largest = Math.max(largest, sizes[r]);
      fastest = Math.max(fastest, sizes[r] / exit[r]);
    }
    this.exponent = SCALE - Math.ceil(Math.min(Math.log2(Math.max(largest, fastest)), 1024));
    this.signed = least < 0;
    this.b = space.doubles(size);
    for (let r = 0; r < root; r++) this.b[r] = source[states[r]];
    this.rescale(this.b, this.exponent);
    const spreading = this.matrix.transposed().couplings;
    this.support = least > 0 ? new Uint8Array(size).fill(1) : reachable(spreading, sizes);
    this.support[root] = 0;
  }

  /** SMALLEST_VALUE, scaled. */
  get floor(): number {
    return timesPowerOfTwo(SMALLEST_VALUE, this.exponent);
  }

  /** Gives up the room below the values, for a solution that needs it above. */
  scaleDown(): void {
    this.exponent -= SCALE;
    this.rescale(this.b, -SCALE);
  }

  /** x ← x·2^exponent */
  rescale(x: Doubles, exponent: number): void {
    const third = Math.trunc(exponent / 3);
    for (const part of [third, third, exponent - 2 * third])
      this.space.kernels.scale(0, x.length, 2 ** part, x, x);
  }

  /**
   * r ← b − M·(high + low) in twice the precision. In exact arithmetic its size is at most
   * ceiling + RESIDUAL_ERROR·|b|.
   */
  residual(b: Doubles, high: Doubles, low: Doubles, r: Doubles, ceiling: Doubles): void {
    const { support, size, stopped } = this;
    const { starts, columns, values } = this.matrix.couplings;
    const slack = 16 * (stopped.terms * UNIT_ROUNDOFF) ** 2;
    const exits = [this.matrix.diagonal, stopped.exitLow] as const;
    const operands = [starts, columns, values, ...exits, high, low] as const;
    this.space.kernels.imbalance(0, stopped.root, ...operands, slack, UNDERFLOW_FLOOR, r, ceiling);
    for (let i = 0; i < size; i++) {
      const uncertain = ceiling[i] - Math.abs(r[i]);
      r[i] = support[i] ? r[i] + b[i] : 0;
      ceiling[i] = Math.abs(r[i]) + uncertain;
    }
  }
}

/** The last roundings of M·x. They act as a relative change in b, and so in the solution. */
export const RESIDUAL_ERROR = 5 * UNIT_ROUNDOFF;

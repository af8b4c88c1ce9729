import { timesPowerOfTwo } from '../base/rounding';
import { leadingTo, reachable } from '../matrix/components';
import { scale } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import type { Side } from './operators/rates';
import type { StoppedRates } from './operators/stopped';

/** Below this, bounds are relative to it and not to the value. */
export const SMALLEST_VALUE = 1e-300;
/** The first term of a solution is scaled to this power of 2, which leaves room on both sides. */
const SCALE = 500;

/**
 * M·x = b for a stopped chain, which gives what each state can expect; or on the forward side
 * Mᵀ·x = b, which gives where the chain spends its time. All vectors are scaled by 2^`exponent`.
 */
export class Equations {
  readonly b: Doubles;
  exponent: number;
  /** True if b has a negative entry. */
  readonly signed: boolean;
  /** Marks the unknowns that the graph does not show to be 0. */
  readonly support: Uint8Array;

  /** `source` has an entry for each state of the whole chain, and is not zero everywhere inside. */
  constructor(
    readonly rates: StoppedRates,
    readonly side: Side,
    readonly source: Float64Array,
  ) {
    const { space, size, exit, states, root } = rates;
    const b = (this.b = space.doubles(size));
    const support = (this.support = new Uint8Array(size));
    let [largest, least] = [0, Infinity];
    for (let r = 0; r < root; r++) {
      const value = (b[r] = source[states[r]]);
      support[r] = Number(value !== 0);
      least = Math.min(least, value);
      largest = Math.max(largest, Math.abs(value), Math.abs(value) / exit[r]);
    }
    this.exponent = SCALE - Math.ceil(Math.min(Math.log2(largest), 1024));
    this.signed = least < 0;
    this.rescale(b, this.exponent);
    if (least <= 0)
      this.support = (side === 'forward' ? reachable : leadingTo)(rates.source, support);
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
      scale(this.rates.space, 2 ** part, x, x);
  }
}

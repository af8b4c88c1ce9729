import { isTooLarge } from '../../base/errors';
import type { Run } from '../../base/run';
import type { Preconditioner } from '../../numerics/system';
import type { Region } from '../../runtime/workspace';
import type { ShiftableRates } from './rates';

/** A preconditioner is kept while the shift stays within this factor of its own. */
const REUSE = 2;
/** No preconditioner would save much of a solve with so few iterations. */
const FEW = 2;
/** About the iterations that it costs to build the next one up from strength 0. */
const PRICE = 20;

/**
 * A preconditioner that follows the shift. It grows stronger once the solves have wasted what a
 * stronger one would cost, and weaker if they hardly needed it.
 */
export class AdaptivePreconditioner {
  strength = 0;
  builds = 0;
  private strongest: number;
  /** The iterations beyond `FEW` in each solve since the last build. */
  private wasted = 0;
  private built: { shift: number; solve: Preconditioner['solve'] } | undefined;
  private readonly region: Region;

  constructor(
    private readonly rates: ShiftableRates,
    private readonly run: Run,
  ) {
    this.region = rates.space.region();
    this.strongest = rates.strongest;
  }

  private get price(): number {
    return PRICE * 2.5 ** this.strength;
  }

  near(shift: number): Preconditioner['solve'] {
    const { built, rates, run } = this;
    if (built && shift <= REUSE * built.shift && built.shift <= REUSE * shift) return built.solve;
    if (built && this.strength > 0 && this.wasted < this.price / 8) this.strength--;
    this.wasted = 0;
    this.built = undefined;
    try {
      const made = this.region.refill(() => rates.preconditioner(shift, this.strength, run));
      this.builds++;
      return (this.built = { shift, solve: (r, z) => made.solve(r, z) }).solve;
    } catch (error) {
      if (!isTooLarge(error) || this.strength === 0) throw error;
      this.strongest = --this.strength;
      return this.near(shift);
    }
  }

  /** Hears how many iterations a solve took, or Infinity. True if the next one will be stronger. */
  learn(iterations: number): boolean {
    this.wasted += Math.max(0, iterations - FEW);
    if (this.wasted <= this.price || this.strength === this.strongest) return false;
    this.strength++;
    this.built = undefined;
    return true;
  }
}

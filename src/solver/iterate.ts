import { axpy, copy, fill, multiplyEach, norm1, scale } from '../matrix/vector';
import type { Monitor } from '../numerics/monitor';
import type { Doubles } from '../runtime/arrays';
import type { Region } from '../runtime/workspace';
import type { Inverse } from './method';
import type { Rates, Side } from './operators/rates';

/**
 * An approximate solution, held as `high` + `low` in twice the precision. Rounding it to doubles
 * would leave a residual too large to prove a slow chain right.
 */
export abstract class Iterate {
  readonly residual: Doubles;
  /** `low`, and what |residual| is at most in exact arithmetic. They are made on first use. */
  protected readonly precise: () => { low: Doubles; ceiling: Doubles };
  /** False while plain doubles are enough. */
  protected isPrecise = false;
  private readonly backups: Region;
  private backup: Doubles[] = [];

  /** Takes over `high`. */
  constructor(
    protected readonly rates: Rates,
    private readonly side: Side,
    readonly high: Doubles,
  ) {
    const { space, size } = rates;
    this.residual = space.rawDoubles(size);
    this.precise = space.lazy(() => ({
      low: space.doubles(size),
      ceiling: space.rawDoubles(size),
    }));
    this.backups = space.region();
  }

  /** One pass with `inverse`, to the aim of the monitor. */
  correct(inverse: Inverse, monitor: Monitor, weights?: Doubles): void {
    const { rates, residual, high } = this;
    const { space, size, support } = rates;
    space.scope(() => {
      const step = space.rawDoubles(size);
      if (weights) multiplyEach(space, weights, residual, step);
      // With a residual of norm 1 the inner products cannot overflow, whatever the unit of time.
      const length = norm1(space, weights ? step : residual) || 1;
      scale(space, 1 / length, residual, residual);
      fill(space, 0, step);
      inverse.correct(this.side, residual, step, monitor, weights);
      if (support) multiplyEach(space, support, step, step);
      if (monitor.outcome !== 'converged') this.save();
      if (!Number.isFinite(length * norm1(space, step))) return;
      if (this.isPrecise) space.kernels.accumulate(0, size, length, step, high, this.precise().low);
      else axpy(space, length, step, high);
    });
    this.measure();
  }

  /** Goes back to before the last pass, if that ended early. */
  undo(): void {
    this.backup.forEach((saved, k) => copy(this.rates.space, saved, this.parts[k]));
    this.measure();
  }

  protected get parts(): Doubles[] {
    return this.isPrecise ? [this.high, this.precise().low] : [this.high];
  }

  protected save(): void {
    const { space } = this.rates;
    this.backup = this.backups.refill(() => this.parts.map((part) => space.copyDoubles(part)));
  }

  /** Brings `residual` up to date, and `ceiling` too if it is precise. */
  protected abstract measure(): void;
}

import { UNIT_ROUNDOFF } from '../base/rounding';
import { accurateSum, dot, fill, norm1, scale, vectors } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import type { Rates } from './operators/rates';
import type { HittingBound } from './proofs/hitting-bound';

/** No bound is asked for above this imbalance. */
export const ROUGH = 1e-3;

/**
 * A multiple of the stationary vector, approximately, held as `high` + `low` in twice the
 * precision. Rounding it to doubles would leave a residual too large to prove a slow chain right.
 */
export class Iterate {
  /** (high + low)·Q */
  readonly residual: Doubles;
  /** ‖xQ‖₁, for x scaled to sum 1. */
  residualNorm = NaN;
  /** The same, as a share of all the flow between states. */
  imbalance = NaN;
  private readonly low: Doubles;
  private readonly ceiling: Doubles;
  private total = NaN;

  /** Takes over `high`. A `rough` start is measured in plain precision, if that is enough. */
  constructor(
    private readonly generator: Rates,
    readonly high: Doubles,
    rough: boolean = false,
  ) {
    [this.low, this.residual, this.ceiling] = vectors(generator.space, generator.size, 3);
    if (rough) this.measure(false);
    if (!(this.imbalance > ROUGH)) this.measure();
  }

  /** Adds a·step. */
  add(a: number, step: Doubles): void {
    this.generator.space.kernels.accumulate(0, step.length, a, step, this.high, this.low);
    this.measure();
  }

  /** Lets `change` overwrite the vector, which drops back to ordinary precision. */
  replace(change: (x: Doubles) => void): void {
    fill(this.generator.space, 0, this.low);
    change(this.high);
    this.measure();
  }

  /** A bound on the 1-norm error of the vector once it is normalised exactly: 2·Σ |rᵢ|·hᵢ. */
  bound({ times, slope }: HittingBound): number {
    const { space, size } = this.generator;
    const slack = 2 * (size + 8) * UNIT_ROUNDOFF;
    const leastTotal = this.total - slack * norm1(space, this.high);
    const bound = (2 * dot(space, this.ceiling, times) * (1 + slack)) / (slope * leastTotal);
    return leastTotal > 0 && slope > 0 && bound >= 0 ? bound : Infinity;
  }

  private measure(precise: boolean = true): void {
    const { generator, high, low } = this;
    const { space } = generator;
    this.total = accurateSum(space, high);
    if (!(this.total >= 0.25 && this.total <= 4)) {
      const factor = Math.sign(this.total) * 2 ** -Math.round(Math.log2(Math.abs(this.total)));
      scale(space, factor, high, high);
      scale(space, factor, low, low);
      this.total = accurateSum(space, high);
    }
    if (precise) generator.residual(high, low, this.residual, this.ceiling);
    else {
      generator.forward.apply(high, this.residual);
      scale(space, -1, this.residual, this.residual);
    }
    const norm = norm1(space, this.residual);
    this.residualNorm = norm / this.total;
    this.imbalance = norm / Math.abs(dot(space, high, generator.exit));
  }
}

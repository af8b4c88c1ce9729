import { axpy, dot, fill, multiplyEach } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import type { Workspace } from '../runtime/workspace';
import { Factors } from './factors';
import { invertGram } from './gram-inverse';
import type { TensorOperator } from './tensor';

/** Bounds the condition of Γ, so that a correction cannot magnify its own rounding errors. */
const [LEAST_DAMPING, MOST_DAMPING] = [1e-11, 1e-4];

/** How good some factors are, for a tensor of norm 1. */
export interface Quality {
  /** The norm of the gradient (Miller 2012, 6.27). */
  gradient: number;
  /** The squared error. It comes from a difference, so it is uncertain by `noise`. */
  loss: number;
  noise: number;
}

/**
 * The optimality equations of a fit: Hₙ(A) = AₙΓₙ − Z₍ₙ₎Φₙ = Fₙ for each mode n. Γₙ is the entrywise
 * product of the other factors' Gram matrices, and Φₙ is their Khatri–Rao product. F is zero except
 * on the coarse levels of the full approximation scheme.
 */
export class Equations {
  /** H(A) − F after `evaluate`. A sweep overwrites it. */
  readonly defect: Factors;
  private readonly work: Factors;
  private readonly grams: Doubles[];
  private readonly gamma: Doubles;
  private readonly diagonal: Float64Array;

  constructor(
    readonly space: Workspace,
    readonly tensor: TensorOperator,
    shape: readonly number[],
    private readonly rank: number,
  ) {
    this.defect = new Factors(space, shape, rank);
    this.work = this.defect.blank();
    const area = this.defect.stride ** 2;
    this.grams = shape.map(() => space.doubles(area));
    this.gamma = space.doubles(area);
    this.diagonal = new Float64Array(rank);
  }

  /**
   * Sweeps of block Gauss–Seidel, which without `rhs` is alternating least squares. Each factor is
   * corrected rather than replaced, so a solution stays fixed even where Γ is singular. Returns the
   * norm of the defects that the last sweep met, which is close to that of the gradient.
   */
  relax(a: Factors, sweeps: number, rhs?: Factors): number {
    const { space, defect, work, gamma } = this;
    a.modes.forEach((_, n) => this.updateGram(a, n));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let n = 0; n < a.modes.length; n++) {
        this.findDefect(a, n, rhs);
        this.damp(n, a.stride);
        invertGram(gamma, this.rank, a.stride, this.diagonal);
        this.timesGamma(defect, n, work.modes[n]);
        axpy(space, -1, work.modes[n], a.modes[n]);
        this.updateGram(a, n);
      }
    }
    return Math.sqrt(dot(space, defect.all, defect.all));
  }

  /** Sets `defect`. The loss has its meaning only for a tensor of norm 1. */
  evaluate(a: Factors, rhs?: Factors): Quality {
    const { space, defect, gamma } = this;
    const last = a.modes.length - 1;
    for (let n = 0; n <= last; n++) this.updateGram(a, n);
    for (let n = 0; n <= last; n++) this.findDefect(a, n, rhs);
    multiplyEach(space, gamma, this.grams[last], gamma);
    let [model, size] = [0, 1];
    for (let k = 0; k < gamma.length; k++) {
      model += gamma[k];
      size += Math.abs(gamma[k]);
    }
    return {
      gradient: Math.sqrt(dot(space, defect.all, defect.all)),
      loss: 1 - 2 * dot(space, a.modes[last], this.work.modes[last]) + model,
      noise: 1e-14 * size,
    };
  }

  /** Leaves Γₙ in `gamma`, and Z₍ₙ₎Φₙ in `work`. */
  private findDefect(a: Factors, n: number, rhs?: Factors): void {
    const { space, grams, gamma } = this;
    const [defect, image] = [this.defect.modes[n], this.work.modes[n]];
    fill(space, 1, gamma);
    for (let m = 0; m < grams.length; m++) if (m !== n) multiplyEach(space, gamma, grams[m], gamma);
    this.tensor.multiply(a, n, image);
    this.timesGamma(a, n, defect);
    axpy(space, -1, image, defect);
    if (rhs) axpy(space, -1, rhs.modes[n], defect);
  }

  /**
   * A damped step cannot raise the loss, except by the square of the defect's rounding error over the
   * damping. That square grows with those of components that cancel, so the damping does too.
   */
  private damp(n: number, stride: number): void {
    const { gamma } = this;
    const end = this.rank * stride;
    let squares = 0;
    for (let k = 0; k < end; k += stride + 1) squares += gamma[k] * this.grams[n][k];
    const damping = Math.min(LEAST_DAMPING * Math.max(1, squares), MOST_DAMPING);
    for (let k = 0; k < end; k += stride + 1) gamma[k] *= 1 + damping;
  }

  private timesGamma({ shape, modes, stride }: Factors, n: number, out: Doubles): void {
    this.space.kernels.contractMode(
      1,
      shape[n],
      this.rank,
      modes[n],
      stride,
      1,
      this.gamma,
      stride,
      out,
    );
  }

  private updateGram({ shape, modes, stride }: Factors, n: number): void {
    this.space.kernels.contractMode(
      1,
      this.rank,
      shape[n],
      modes[n],
      1,
      stride,
      modes[n],
      stride,
      this.grams[n],
    );
  }
}

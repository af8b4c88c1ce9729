// Iterative refinement until a relative bound holds in every component. docs/passage.md has the proof.
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { argmax, fill, vectors } from '../../matrix/vector';
import type { Monitor } from '../../numerics/monitor';
import type { Doubles } from '../../runtime/arrays';
import { type Equations, RESIDUAL_ERROR } from '../operators/stopped';

/** step ← M⁻¹·r, until the monitor accepts the residual measured in units of `weights`. */
export type Corrector = (r: Doubles, weights: Doubles, step: Doubles, monitor: Monitor) => void;

/** A solution of scaled equations, and a bound on its relative error. */
export interface Bounded {
  x: Doubles;
  bound: number;
}

/** No pass asks for more, because a recurrence for the residual drifts from the true one. */
const DEEPEST_PASS = 1e-11;
/** A pass cuts the 2-norm and the bound needs the largest entry, so it aims this much lower. */
const MARGIN = 0.03;
/** A right-hand side whose entries are within this factor is its own witness. */
const EVEN = 1e4;
/** How much smaller the values are that each pass of an iterative method resolves. */
const LEVEL_STEP = 1e-6;

/** A solution in twice the precision, with its residual. */
class Approximation {
  private readonly low: Doubles;
  private readonly r: Doubles;
  private readonly ceiling: Doubles;
  private readonly step: Doubles;

  constructor(
    private readonly equations: Equations,
    private readonly b: Doubles,
    readonly high: Doubles,
    private readonly correct: Corrector,
    private readonly monitor: Monitor,
  ) {
    [this.low, this.r, this.ceiling, this.step] = vectors(equations.space, equations.size, 4);
    equations.residual(b, high, this.low, this.r, this.ceiling);
  }

  /** The least m for which the residual is within m·weights. */
  misfit(weights: Doubles): number {
    const { support, size } = this.equations;
    let most = 0;
    for (let i = 0; i < size; i++)
      if (support[i]) most = Math.max(most, this.ceiling[i] / weights[i]);
    return most >= 0 ? most : Infinity;
  }

  /** One pass. False if the iteration fell short of it. */
  improve(weights: Doubles, reduction: number): boolean {
    const { equations, monitor, step, high, low } = this;
    const { space, size } = equations;
    monitor.aim(Math.max(reduction, DEEPEST_PASS));
    fill(space, 0, step);
    this.correct(this.r, weights, step, monitor);
    if (!Number.isFinite(space.kernels.norm1(0, size, step))) return false;
    space.kernels.accumulate(0, size, 1, step, high, low);
    equations.residual(this.b, high, low, this.r, this.ceiling);
    return monitor.outcome === 'converged';
  }

  /** Improves until `error`, which grows with the misfit, meets the goal or stops falling. */
  converge(weights: Doubles, goal: number, error: (misfit: number) => number): number {
    let now = error(this.misfit(weights));
    for (let idle = 0; now > goal && idle < 2 && this.monitor.remaining > 0;) {
      const before = now;
      const reached = this.improve(weights, (MARGIN * goal) / before);
      now = error(this.misfit(weights));
      if (this.monitor.outcome === 'stalled') break;
      if (!(now < before / 2)) idle += reached ? 1 : 2;
    }
    return now;
  }
}

/** The least and the largest entry on the support. */
function rangeOf({ support }: Equations, x: Doubles): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < x.length; i++) {
    if (!support[i]) continue;
    least = Math.min(least, x[i]);
    most = Math.max(most, x[i]);
  }
  return [least, most];
}

/** weights ← the flow out of each state, for values of at least `level`. */
function weighFlows(
  { matrix, support }: Equations,
  x: Doubles,
  level: number,
  weights: Doubles,
): void {
  for (let i = 0; i < x.length; i++)
    weights[i] = support[i] ? matrix.diagonal[i] * Math.max(Math.abs(x[i]), level) : 0;
}

/** An iteration sees only the largest residuals, so it finds small values a few orders at a time. */
function resolveLevels(equations: Equations, x: Approximation, weights: Doubles): boolean {
  const { b, matrix, floor } = equations;
  const first = b.map((value, i) => value / matrix.diagonal[i]);
  for (let level = first[argmax(first)]; ; level *= LEVEL_STEP) {
    weighFlows(equations, x.high, level, weights);
    if (x.converge(weights, DEEPEST_PASS / MARGIN, Number) > LEVEL_STEP) return false;
    if (level < floor || rangeOf(equations, x.high)[0] > level * LEVEL_STEP) return true;
  }
}

/** What dropping the low part, and the arithmetic of the bound itself, add to it. */
function total(error: number): number {
  return 1.01 * error + RESIDUAL_ERROR + UNIT_ROUNDOFF;
}

/**
 * Refines `start`, which it takes over and which must be accurate in every component, or else
 * starts from zero. For a signed b the bound is on the residual, relative to the largest |bᵢ|.
 */
export function refine(
  equations: Equations,
  tolerance: number,
  correct: Corrector,
  monitor: Monitor,
  start?: Doubles,
): Bounded {
  const { space, size, b, support, floor } = equations;
  const x = new Approximation(equations, b, start ?? space.doubles(size), correct, monitor);
  const weights = space.doubles(size);
  const [least, most] = rangeOf(equations, b);
  if (equations.signed || least * EVEN >= most) {
    const largest = Math.max(most, -least);
    for (let i = 0; i < size; i++) weights[i] = equations.signed ? support[i] * largest : b[i];
    return { x: x.high, bound: x.converge(weights, tolerance, total) };
  }

  if (!start && !resolveLevels(equations, x, weights)) return { x: x.high, bound: Infinity };
  weighFlows(equations, x.high, floor, weights);
  const witness = new Approximation(equations, weights, space.doubles(size), correct, monitor);
  const slope = 1 - witness.converge(weights, 0.5, total);
  if (!(slope > 0.01)) return { x: x.high, bound: Infinity };
  const bound = x.converge(weights, tolerance, (misfit) => {
    let steps = 0;
    for (let i = 0; i < size; i++)
      steps = Math.max(steps, witness.high[i] / Math.max(x.high[i], floor));
    const error = (misfit * steps) / slope;
    return error < 0.5 ? total(error / (1 - error)) : error >= 0 ? 2 * error : Infinity;
  });
  return { x: x.high, bound: bound < 1 ? bound : Infinity };
}

// A matrix with its plan, which serves one right-hand side after another.
import { ConvergenceError, InputError } from '../../base/errors';
import { inTurn, type Outcome, type Plan, unlessTooLarge } from '../../base/in-turn';
import { roundedUp } from '../../base/phrases';
import { type Backend, DEFAULT_TOLERANCE, Run } from '../../base/run';
import { firstNotFinite } from '../../matrix/copying';
import { norm2, scale } from '../../matrix/vector';
import { type Limits, Monitor } from '../../numerics/monitor';
import type { Doubles } from '../../runtime/arrays';
import type { Region } from '../../runtime/workspace';
import { type Engine, refine, setUp } from './engine';
import type { LinearOptions, RightSideOptions } from './options';
import { type LinearAttempt, MOST_FACTORED, planFor } from './plan';
import type { PreconditionerName } from './preconditioners';
import { balancing, largestMagnitude, type LinearProblem, readVector } from './problem';

export interface LinearResult {
  x: Float64Array;
  /** ‖b − A·x‖₂ / ‖b‖₂, computed from `x` itself. It is 0 if b is. */
  residual: number;
  iterations: number;
  /** The method that found `x`. */
  method: LinearAttempt['method'];
  preconditioner: PreconditionerName | 'custom';
  /** The unknowns on each level of the hierarchy, or only those of A. */
  levels: number[];
  /** The relative residual after each iteration, as the method's own recurrence has it. */
  history: number[];
  backend: Backend;
}

type Found = Outcome & { result: LinearResult };

/** A method with a fallback behind it is given up sooner. */
const HASTY: Limits = { maxIterations: 1000, patience: 60 };
const PATIENT: Limits = { maxIterations: 100_000, patience: 1000 };
const DIRECT: Limits = { maxIterations: 20, patience: 2 };
/** A residual that Aᵀ shrinks by this much lies outside the range of A. */
const ORTHOGONAL = 1e-7;

function nameOf({ method, preconditioner }: LinearAttempt): string {
  const plain =
    typeof preconditioner === 'function' || preconditioner === 'none' || preconditioner === method;
  return plain ? method : `${method} with ${preconditioner}`;
}

export class Session {
  private readonly plan: LinearAttempt[];
  private readonly region: Region;
  /** The attempt that last succeeded. */
  private favourite: LinearAttempt;
  private ready: { attempt: LinearAttempt; engine: Engine } | undefined;

  constructor(
    private readonly problem: LinearProblem,
    private readonly options: LinearOptions,
  ) {
    this.plan = planFor(problem, options);
    this.favourite = this.plan[0];
    this.region = problem.space.region();
  }

  /** Does the set-up now rather than for the first right-hand side. */
  prepare(): void {
    const build = (): Engine =>
      this.engineFor(this.favourite, new Run(nameOf(this.favourite), this.options));
    // Where there are fallbacks, a method that needs too much memory has merely failed.
    if (this.plan.length > 1) unlessTooLarge(build);
    else build();
  }

  solve(b: Float64Array, asked: RightSideOptions): LinearResult {
    const { space, factor } = this.problem;
    const { tolerance = DEFAULT_TOLERANCE } = asked;
    const guess =
      asked.guess === undefined
        ? undefined
        : readVector('`guess`', asked.guess, b.length, 'INVALID_OPTION');
    const largest = largestMagnitude(b);
    Run.stopIfAborted(asked.signal);
    if (largest === 0) return this.resultOf(this.favourite, new Float64Array(b.length), 0);

    // Powers of two scale exactly: (factor·A)·(x / stretch) = shrink·b.
    const shrink = balancing(largest);
    const stretch = factor / shrink;
    let inconsistent = false;
    const make = (attempt: LinearAttempt): Found => {
      const run = new Run(nameOf(attempt), asked);
      const monitor = new Monitor(run, 'solve', this.limitsFor(attempt, asked));
      const engine = this.engineFor(attempt, run);
      return space.scope(() => {
        const [right, x] = [
          space.copyDoubles(b),
          guess ? space.copyDoubles(guess) : space.doubles(b.length),
        ];
        scale(space, shrink, right, right);
        if (guess) scale(space, 1 / stretch, x, x);
        const residual = refine(engine, this.problem, right, x, tolerance, monitor);
        const isMet = residual <= tolerance;
        if (isMet) this.favourite = attempt;
        else if (attempt.method === 'least-squares') inconsistent = this.isOutOfRange(right, x);
        const result = this.resultOf(
          attempt,
          unscaled(x, stretch),
          residual,
          monitor,
          engine.inverse.levels,
        );
        return { result, failure: isMet ? undefined : monitor.failure };
      });
    };
    const story: string[] = [];
    const isBetter = (a: Found, b: Found): boolean => a.result.residual < b.result.residual;
    const { result: best, failure } = inTurn<LinearAttempt, Found>(
      this.attempts(),
      { nameOf, make, isBetter },
      story,
    );
    if (!failure) return best;
    const missed = `The residual is ${roundedUp(best.residual)}, above the tolerance of ${tolerance}`;
    if (inconsistent) {
      const problem = `${missed}: the matrix is singular, or too nearly so for doubles, and b is outside its range.`;
      throw new ConvergenceError(
        problem,
        'Check for a missing boundary condition or a repeated equation.',
        best,
      );
    }
    throw new ConvergenceError(`${missed}: ${story.join(' ')}`, this.remedy(), best);
  }

  private *attempts(): Plan<LinearAttempt> {
    for (const attempt of new Set([this.favourite, ...this.plan])) yield attempt;
  }

  private engineFor(attempt: LinearAttempt, run: Run): Engine {
    if (this.ready?.attempt !== attempt) {
      this.ready = undefined;
      this.ready = {
        attempt,
        engine: this.region.refill(() => setUp(attempt, this.problem, this.options, run)),
      };
    }
    return this.ready.engine;
  }

  private limitsFor(attempt: LinearAttempt, { maxIterations }: RightSideOptions): Limits {
    const usual = attempt.method === 'lu' ? DIRECT : this.plan.length > 1 ? HASTY : PATIENT;
    const limits =
      attempt.method === 'least-squares' ? { ...PATIENT, maxIterations: 10_000 } : usual;
    return { ...limits, maxIterations: maxIterations ?? limits.maxIterations };
  }

  /** Whether x is a least-squares solution that leaves more of b than rounding would. */
  private isOutOfRange(b: Doubles, x: Doubles): boolean {
    const { space, matrix } = this.problem;
    if (!matrix) return false;
    const [r, gradient] = [space.rawDoubles(b.length), space.rawDoubles(b.length)];
    this.problem.residual(b, x, r);
    matrix.applyTransposed(r, gradient);
    const size = Math.max(
      largestMagnitude(matrix.diagonal),
      largestMagnitude(matrix.couplings.values),
    );
    return norm2(space, gradient) <= ORTHOGONAL * size * norm2(space, r);
  }

  private remedy(): string {
    const { matrix } = this.problem;
    if (!matrix) return 'Give a better `preconditioner`, or raise `restart` or `maxIterations`.';
    if (this.plan.length === 1)
      return 'Leave `method` and `preconditioner` out, or raise `maxIterations` or `tolerance`.';
    const direct = matrix.size > MOST_FACTORED ? "Try `method: 'lu'`, or raise" : 'Raise';
    return `The matrix may be singular or ill-conditioned. ${direct} \`tolerance\`.`;
  }

  private resultOf(
    { method, preconditioner }: LinearAttempt,
    x: Float64Array,
    residual: number,
    monitor?: Monitor,
    levels: number[] = [x.length],
  ): LinearResult {
    return {
      x,
      residual,
      iterations: monitor?.iterations ?? 0,
      method,
      preconditioner: typeof preconditioner === 'function' ? 'custom' : preconditioner,
      levels: [...levels],
      history: monitor?.history ?? [],
      backend: this.problem.space.backend,
    };
  }
}

/** The user's x, in an array of its own. */
function unscaled(scaled: Float64Array, stretch: number): Float64Array {
  const x = scaled.slice();
  if (stretch === 1) return x;
  // Adding 0 turns −0 into 0.
  for (let i = 0; i < x.length; i++) x[i] = stretch * x[i] + 0;
  if (firstNotFinite(x) < 0 && (largestMagnitude(x) > 2 ** -970 || largestMagnitude(scaled) === 0))
    return x;
  throw new InputError(
    'INVALID_MATRIX',
    'The solution is beyond the range of doubles.',
    'Scale the matrix or b.',
  );
}

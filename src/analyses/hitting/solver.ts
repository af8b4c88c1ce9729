import { ConvergenceError, isTooLarge } from '../../base/errors';
import { oneOf, type Rules } from '../../base/options';
import { roundedUp } from '../../base/phrases';
import { type Backend, Run, SOLVER_RULES, type SolverOptions } from '../../base/run';
import type { SparseChain } from '../../chain/chain';
import { threadsToSolve } from '../../runtime/threads/count';
import { type Region, withWorkspace, type Workspace } from '../../runtime/workspace';
import { type Direction, Equations, StoppedChain } from '../../solver/operators/stopped';
import { outOfRange } from '../dense-result';
import type { Attempt, Prepared } from './direct';
import {
  automaticOrder,
  type NamedPassageMethod,
  PASSAGE_METHODS,
  type PassageMethod,
} from './methods';

export interface PassageOptions extends SolverOptions {
  /** The default, `'auto'`, eliminates where that is cheap, and otherwise iterates. */
  method?: PassageMethod;
}

export const PASSAGE_RULES: Rules<PassageOptions> = {
  method: oneOf(['auto', ...Object.keys(PASSAGE_METHODS)]),
  ...SOLVER_RULES,
};

/** How an answer was found. */
export interface Effort {
  /** `'graph'` if the graph settled every value. */
  method: NamedPassageMethod | 'graph';
  iterations: number;
  backend: Backend;
}

export interface PassageResult extends Effort {
  /** One value for each state. */
  values: Float64Array;
  /**
   * A proven bound on the relative error of every value. Below 1e-300 it is relative to 1e-300.
   * Values of 0 and infinity, and probabilities of 1, are exact.
   */
  errorBound: number;
}

/** Values for all states, 0 for those outside, and a bound on their relative error. */
export type Answer = Pick<PassageResult, 'values' | 'errorBound'>;

/** Solves systems on the states `inside`, and keeps its set-up from one to the next. */
export class PassageSolver {
  readonly effort: Effort;
  /** What went wrong with each method that was given up. */
  private readonly story: string[] = [];
  private readonly stopped: () => StoppedChain;
  private readonly setUp: Region;
  /** The methods that have not been tried. */
  private waiting: NamedPassageMethod[] | undefined;
  private current: { name: NamedPassageMethod; solve: Prepared } | undefined;

  constructor(
    private readonly space: Workspace,
    chain: SparseChain,
    private readonly inside: Uint8Array,
    private readonly options: PassageOptions,
  ) {
    this.effort = { method: 'graph', iterations: 0, backend: space.backend };
    this.stopped = space.lazy(() => new StoppedChain(space, chain, inside));
    this.setUp = space.region();
  }

  /** The best answer that the methods find. If `source` has no negative entry, neither has it. */
  solve(direction: Direction, source: Float64Array, tolerance: number): Answer {
    const { space, inside } = this;
    const best = { values: new Float64Array(inside.length), errorBound: 0 };
    if (!source.some((value, i) => value !== 0 && inside[i])) return best;
    return space.scope(() => {
      const equations = new Equations(this.stopped(), direction, source);
      best.errorBound = NaN;
      for (let current = this.current ?? this.advance(); current; current = this.advance()) {
        const { name, solve } = current;
        const failure = space.scope(() => {
          const attempt = solve(equations, tolerance);
          this.effort.iterations += attempt.iterations;
          if (!(attempt.bound >= best.errorBound)) {
            spread(equations, attempt, best.values);
            best.errorBound = attempt.bound;
            this.effort.method = name;
          }
          return attempt.failure;
        });
        if (!failure) break;
        const sentence = `${name} ${failure}.`;
        if (!this.story.includes(sentence)) this.story.push(sentence);
        // No iteration does better than an elimination that has run.
        if (name === 'gth') break;
      }
      if (Number.isNaN(best.errorBound)) best.errorBound = Infinity;
      return best;
    });
  }

  /** Throws, with `result` attached, if `bound` misses the tolerance. */
  check<Result>(result: Result, bound: number, tolerance: number): Result {
    if (bound <= tolerance) return result;
    const { method = 'auto', maxIterations } = this.options;
    const proven =
      bound < Infinity ? `The error bound is ${roundedUp(bound)}` : 'No error bound was proven';
    const ways = [
      method !== 'auto' && "`method: 'auto'`",
      maxIterations !== undefined && 'a larger `maxIterations`',
      'a looser `tolerance`',
    ];
    const problem = [...this.story, `${proven}, and the tolerance is ${tolerance}.`].join(' ');
    throw new ConvergenceError(problem, `Try ${ways.filter(Boolean).join(', or ')}.`, result);
  }

  /** Sets up the next method that fits. */
  private advance(): PassageSolver['current'] {
    const { options, story } = this;
    const { method: asked = 'auto' } = options;
    const waiting = (this.waiting ??= asked === 'auto' ? automaticOrder(this.stopped()) : [asked]);
    for (let name = waiting.shift(); name; name = waiting.shift()) {
      const method = PASSAGE_METHODS[name];
      const run = new Run(name, options);
      const job = { stopped: this.stopped(), options, impatient: waiting.length > 0, run };
      this.current = undefined;
      try {
        const solve = this.setUp.refill(() => method.prepare(job));
        if (solve) return (this.current = { name, solve });
      } catch (error) {
        if (!isTooLarge(error) || (waiting.length === 0 && this.effort.method === 'graph'))
          throw error;
        story.push(`${name} did not fit in memory.`);
      }
    }
    return undefined;
  }
}

/** Copies a solution to the states of the whole chain. What the graph shows to be positive stays so. */
function spread(
  { stopped, support, signed }: Equations,
  { x, bound }: Attempt,
  values: Float64Array,
): void {
  const { states } = stopped;
  for (let r = 0; r < states.length; r++) {
    if (x[r] === Infinity && bound < 1) throw outOfRange(`The value of state ${states[r]}`);
    const value = support[r] && Number.isFinite(x[r]) ? x[r] : 0;
    values[states[r]] = support[r] && !signed ? Math.max(value, Number.MIN_VALUE) : value;
  }
}

/** Runs `work` with a solver for the chain stopped when it leaves the states `inside`. */
export function withSolver<T>(
  chain: SparseChain,
  inside: Uint8Array,
  options: PassageOptions,
  work: (solver: PassageSolver) => T,
): T {
  Run.stopIfAborted(options.signal);
  return withWorkspace(
    options.backend,
    (space) => work(new PassageSolver(space, chain, inside, options)),
    threadsToSolve(options, chain.transitions),
  );
}

import { InputError } from '../../base/errors';
import { count, listed } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { DEFAULT_TOLERANCE, Run } from '../../base/run';
import {
  asSparse,
  type Chain,
  ownAnalyses,
  type SparseChain,
  type StructuredChain,
} from '../../chain/chain';
import { type Classes, findClasses } from '../../chain/classify';
import { readInitial, showState } from '../../chain/states';
import { submatrix } from '../../matrix/csr';
import { threadsToSolve } from '../../runtime/threads/count';
import { withWorkspace, type Workspace } from '../../runtime/workspace';
import { absorb } from './absorption';
import { checkStationaryOptions, readGuess } from './check-options';
import { solveIfIrreducible, solveIrreducible } from './irreducible';
import type { StationaryOptions } from './options';
import type { Solution } from './problem';
import { deliver, type StationaryResult } from './result';

/** The stationary vector of one closed class. */
export interface ClassResult extends StationaryResult {
  /** The states of the class. `distribution[k]` belongs to `states[k]`. */
  states: number[];
}

/** A checked request, and the means to solve its classes. */
class Request {
  readonly chain: SparseChain;
  readonly tolerance: number;
  readonly initial: Float64Array | undefined;
  private readonly guess: Float64Array | undefined;
  private found: Classes | undefined;
  private local: Int32Array | undefined;

  constructor(
    caller: string,
    chain: Chain,
    readonly options: StationaryOptions,
  ) {
    this.chain = asSparse(chain);
    checkStationaryOptions(caller, options);
    this.initial =
      options.initial === undefined ? this.chain.initial : readInitial(chain, options.initial);
    this.guess = readGuess(options.guess, chain.size);
    this.tolerance = options.reduction ? Infinity : (options.tolerance ?? DEFAULT_TOLERANCE);
    Run.stopIfAborted(options.signal);
  }

  get classes(): Classes {
    return (this.found ??= findClasses(this.chain));
  }

  /** The solution, if the chain is irreducible. That is found out on the way, at little cost. */
  solveWhole(space: Workspace): Solution | undefined {
    return solveIfIrreducible(space, this.chain.rates, this.tolerance, this.options, this.guess);
  }

  inWorkspace<T>(work: (space: Workspace) => T): T {
    const { options, chain } = this;
    return withWorkspace(options.backend, work, threadsToSolve(options, chain.transitions));
  }

  solveClass(space: Workspace, part: number, tolerance: number): Solution {
    const { chain, classes, options, guess } = this;
    if (classes.count === 1) return solveIrreducible(space, chain.rates, tolerance, options, guess);
    const states = classes.statesOf(part);
    // A closed class leads nowhere else, so entries left by other classes are never read.
    const local = (this.local ??= new Int32Array(chain.size));
    states.forEach((state, k) => (local[state] = k));
    const own = guess && Float64Array.from(states, (state) => guess[state]);
    return solveIrreducible(space, submatrix(chain.rates, states, local), tolerance, options, own);
  }
}

function severalClasses({ chain, classes }: Request): InputError {
  const showClass = (part: number): string => {
    const states = Array.from(classes.statesOf(part));
    return `{${listed(states, 4, (state) => showState(chain, state))}}`;
  };
  const problem = `The chain has ${count(classes.closed.length)} closed classes, so where it settles depends on where it starts: ${listed(classes.closed, 5, showClass)}.`;
  const remedy =
    'Say where it starts with `initial`, or get one vector for each class with `stationaryByClass`.';
  return new InputError('SEVERAL_CLASSES', problem, remedy);
}

/** The mixture of the closed classes' vectors, each weighted by the probability of ending there. */
function solveReducible(request: Request, space: Workspace): Solution {
  const { chain, classes, initial, options } = request;
  const single = classes.closed.length === 1;
  if (!single && !initial) throw severalClasses(request);
  const share = single ? request.tolerance : 0.45 * request.tolerance;
  const ending =
    single || !initial
      ? { parts: classes.closed, weights: [1], errorBound: 0, solution: undefined }
      : absorb(chain, classes, initial, share, (rates, tolerance) =>
          solveIrreducible(space, rates, tolerance, options),
        );

  const distribution = new Float64Array(chain.size);
  let { errorBound } = ending;
  let residual = 0;
  let iterations = ending.solution?.iterations ?? 0;
  /** The solve that the result describes: one that failed, or else the largest. */
  let leading = ending.solution;
  for (const [k, part] of ending.parts.entries()) {
    const weight = ending.weights[k];
    const solution = request.solveClass(space, part, share);
    classes
      .statesOf(part)
      .forEach((state, i) => (distribution[state] = weight * solution.distribution[i]));
    if (weight > 0) errorBound += weight * solution.errorBound;
    residual += weight * solution.residual;
    iterations += solution.iterations;
    const larger = !leading || solution.distribution.length > leading.distribution.length;
    if (!leading?.failure && (solution.failure || larger)) leading = solution;
  }
  if (ending.parts.length > 1) errorBound = 1.01 * errorBound + UNIT_ROUNDOFF;
  const failure =
    errorBound <= request.tolerance && !options.reduction ? undefined : leading?.failure;
  return { ...(leading as Solution), distribution, errorBound, residual, iterations, failure };
}

/**
 * The long-run distribution of a chain, with a proven bound on its error. Transient states get 0.
 * A chain with several closed classes needs `initial`.
 *
 * @throws ConvergenceError if the bound misses the tolerance. Its `result` is the best found.
 * @example
 * stationary(dtmc([[0.9, 0.1], [0.5, 0.5]])).distribution; // 5/6 and 1/6
 */
export function stationary<Options, Result>(
  chain: StructuredChain<{ stationary(options: Options): Result }>,
  options?: NoInfer<Options>,
): Result;
export function stationary(chain: Chain, options?: StationaryOptions): StationaryResult;
export function stationary(chain: Chain, options: StationaryOptions = {}): unknown {
  const own = ownAnalyses(chain);
  if (own?.stationary) return own.stationary(options);
  const request = new Request('stationary', chain, options);
  const { tolerance } = request;
  return request.inWorkspace((space) => {
    const solution = request.solveWhole(space) ?? solveReducible(request, space);
    return deliver(solution, space.backend, tolerance, options);
  });
}

/**
 * One stationary vector for each closed class, in the order of `classify`.
 *
 * @example
 * stationaryByClass(dtmc([[1, 0], [0, 1]])).map(({ states }) => states); // [[0], [1]]
 */
export function stationaryByClass(
  chain: Chain,
  options: Omit<StationaryOptions, 'initial'> = {},
): ClassResult[] {
  const request = new Request('stationaryByClass', chain, options);
  const { classes, tolerance } = request;
  return request.inWorkspace((space) =>
    classes.closed.map((part) => ({
      states: Array.from(classes.statesOf(part)),
      ...deliver(request.solveClass(space, part, tolerance), space.backend, tolerance, options),
    })),
  );
}

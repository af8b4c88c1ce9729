import { InputError } from '../base/errors';
import { checkOptions, checkValue } from '../base/options';
import { seededRandom } from '../base/random';
import { type Backend, DEFAULT_TOLERANCE, Run } from '../base/run';
import { threadsFor } from '../runtime/threads/count';
import { withWorkspace, type Workspace } from '../runtime/workspace';
import { cancellingGroups, type Components, componentsOf } from './components';
import { Equations } from './equations';
import { Factors, strideFor, sum } from './factors';
import { loadTensor, type Outline, outlineOf, type TensorInput } from './input';
import { CP_METHODS, CP_RULES } from './methods';
import type { CpOptions } from './options';
import type { CpEffort, CpProblem } from './problem';

export interface CpResult extends Components {
  /** ‖tensor − model‖ / ‖tensor‖, in the Frobenius norm. */
  relativeError: number;
  /** Sweeps of ALS and multigrid cycles, from the start that was kept. */
  iterations: number;
  /** Whether `gradientNorm` is within the tolerance. The fit may still be a local optimum. */
  converged: boolean;
  /** The norm of the gradient, for the tensor scaled to norm 1. */
  gradientNorm: number;
  /** Groups of components that are nearly parallel and cancel, as they do when they diverge. */
  cancelling: number[][];
  /** The method that ended the fit. */
  method: CpEffort['method'];
  backend: Backend;
}

type Fit = Omit<CpResult, 'cancelling' | 'backend'>;

/** Below this, a squared error that was found as a difference has lost half of its digits. */
const SMALL_LOSS = 1e-6;
/** Errors that agree to this share count as one optimum. */
const SAME_ERROR = 1e-6;

function fitOnce(problem: CpProblem, norm: number): Fit {
  const { tensor, equations, factors, options, tolerance, random } = problem;
  factors.restart(random);
  const effort = factors.space.scope(() => CP_METHODS[options.method ?? 'auto'].solve(problem));
  const { gradient, loss, noise } = equations.evaluate(factors);
  const summed = loss < SMALL_LOSS + 1e6 * noise ? tensor.distanceTo?.(factors) : undefined;
  return {
    ...componentsOf(factors, norm),
    relativeError: summed ?? Math.sqrt(Math.max(loss, 0)),
    converged: gradient <= tolerance,
    gradientNorm: gradient,
    ...effort,
  };
}

function isBetter(fit: Fit, best: Fit): boolean {
  const isTie = Math.abs(fit.relativeError - best.relativeError) <= SAME_ERROR * best.relativeError;
  return isTie ? fit.converged && !best.converged : fit.relativeError < best.relativeError;
}

function bestFit(space: Workspace, outline: Outline, options: CpOptions): Fit {
  const { shape } = outline;
  const { rank, seed = 1, starts = 1, tolerance = DEFAULT_TOLERANCE } = options;
  space.require(3 * 8 * sum(shape) * strideFor(rank), 'The fit', 'Lower `rank`.');
  const factors = new Factors(space, shape, rank);
  const { tensor, norm } = loadTensor(space, outline, rank);
  if (norm === 0) {
    const exact = { relativeError: 0, converged: true, gradientNorm: 0, iterations: 0 };
    return { ...componentsOf(factors, 0), ...exact, method: 'als' };
  }
  const equations = new Equations(space, tensor, shape, rank);
  const problem = { tensor, equations, factors, tolerance, options, random: seededRandom(seed) };
  let best = fitOnce(problem, norm);
  for (let start = 1; start < starts; start++) {
    const fit = fitOnce(problem, norm);
    if (isBetter(fit, best)) best = fit;
  }
  if (Number.isFinite(best.weights[0])) return best;
  throw new InputError(
    'INVALID_MATRIX',
    'A weight is too large for a double.',
    'Scale the entries down.',
  );
}

/**
 * Fits a sum of `rank` outer products to a tensor by least squares: the canonical polyadic
 * decomposition, also called CANDECOMP or PARAFAC. It does not throw if the fit has not converged.
 *
 * @example
 * const tensor = { shape: [2, 2, 2], data: [1, 2, 3, 6, 2, 4, 6, 12] };
 * const { weights, factors, relativeError } = cp(tensor, { rank: 1 });
 */
export function cp(tensor: TensorInput, options: CpOptions): CpResult {
  checkOptions('cp', options ?? {}, CP_RULES);
  checkValue('rank', options?.rank, CP_RULES.rank);
  Run.stopIfAborted(options.signal);
  const outline = outlineOf(tensor);
  return withWorkspace(
    options.backend,
    (space) => {
      const fit = bestFit(space, outline, options);
      return { ...fit, cancelling: cancellingGroups(fit), backend: space.backend };
    },
    threadsFor(options, outline.data.length),
  );
}

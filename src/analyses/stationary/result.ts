import { ConvergenceError } from '../../base/errors';
import { roundedUp } from '../../base/phrases';
import type { Backend } from '../../base/run';
import type { StationaryMethod } from './options';
import type { Solution } from './problem';

export interface StationaryResult<Method extends string = Exclude<StationaryMethod, 'auto'>> {
  /** The probability of each state: non-negative, with sum 1. */
  distribution: Float64Array;
  /** A proven upper bound on the 1-norm distance from the true vector. */
  errorBound: number;
  /** ‖xQ‖₁, or ‖xP − x‖₁. A small residual does not imply a small error. */
  residual: number;
  /** The method that gave the answer. */
  method: Method;
  /** Why that method ran, for people to read. */
  reason: string;
  iterations: number;
  /** The residual at each check, relative to the first. */
  history: number[];
  /** The levels of a multilevel method, or 1. */
  levels: number;
  /** The entries of all those levels, over those of the chain. */
  operatorComplexity: number;
  backend: Backend;
}

/** What the caller asked for, as far as it bears on the way out of a failure. */
interface Asked {
  method?: string;
  maxIterations?: number;
  reduction?: number;
}

function remedy(options: Asked): string {
  const automatic = (options.method ?? 'auto') === 'auto';
  const ways = [
    ...(automatic ? [] : ["`method: 'auto'`"]),
    ...(options.maxIterations === undefined ? [] : ['a larger `maxIterations`']),
    options.reduction ? 'a larger `reduction`' : 'a looser `tolerance`',
  ];
  return `Try ${ways.join(', or ')}.`;
}

/** The public form of a solution. Throws if it misses the tolerance. */
export function deliver<Method extends string>(
  solution: Solution<Method>,
  backend: Backend,
  tolerance: number,
  options: Asked,
): StationaryResult<Method> {
  const { distribution, errorBound, residual, method, iterations, history, failure } = solution;
  const reason = solution.reason ?? 'It was asked for by name.';
  const result = {
    distribution,
    errorBound,
    residual,
    method,
    reason,
    iterations,
    history,
    levels: solution.levels ?? 1,
    operatorComplexity: solution.operatorComplexity ?? 1,
    backend,
  };
  if (!failure && errorBound <= tolerance) return result;
  const cause = failure && (solution.reason ?? `${method} ${failure}.`);
  const reached =
    errorBound < Infinity
      ? `The error bound is ${roundedUp(errorBound)}`
      : 'No error bound was proven';
  const missed = options.reduction
    ? `The residual did not fall to ${options.reduction} of the first.`
    : `${reached}, and the tolerance is ${tolerance}.`;
  const problem = `${cause ?? ''} ${missed}`.trim();
  throw new ConvergenceError(problem, remedy(options), result);
}

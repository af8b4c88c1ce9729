// Solves a Kronecker chain by storing its matrix.
import type { Solution } from '../../../analyses/stationary/problem';
import type { StationaryResult } from '../../../analyses/stationary/result';
import { stationary } from '../../../analyses/stationary/stationary';
import { ConvergenceError, InputError } from '../../../base/errors';
import { DEFAULT_TOLERANCE } from '../../../base/run';
import type { CheckedModel } from '../model/read';
import { storedChain } from '../product/stored';
import type { KroneckerOptions, MethodUsed } from './options';

export const PARTITIONS_HINT =
  'If some states of the product cannot be reached, list the others in `partitions`.';

const LEAST_TOLERANCE = 1e-15;

function attempt(solve: () => StationaryResult): StationaryResult {
  try {
    return solve();
  } catch (error) {
    if (error instanceof ConvergenceError) return error.result as StationaryResult;
    if (!(error instanceof InputError) || error.code !== 'SEVERAL_CLASSES') throw error;
    throw new InputError(error.code, error.problem, `${error.remedy} ${PARTITIONS_HINT}`);
  }
}

/**
 * Storing rounds the rates. A probability is a ratio of sums of products of at most n − 1 of them,
 * so that moves it by a share of at most ((1 + δ) / (1 − δ))ⁿ − 1 (O'Cinneide, 1993).
 */
export function solveExpanded(
  model: CheckedModel,
  options: KroneckerOptions,
): Solution<MethodUsed> {
  const {
    method,
    initial,
    guess,
    tolerance = DEFAULT_TOLERANCE,
    maxIterations,
    backend,
    threads,
    onProgress,
    signal,
  } = options;
  const { chain, rounding } = storedChain(model);
  const drift = Math.expm1(2.01 * model.size * rounding);
  const result = attempt(() =>
    stationary(chain, {
      ...{ initial, guess, maxIterations, backend, threads, onProgress, signal },
      method: method === 'gth' ? 'gth' : 'auto',
      tolerance: Math.max(tolerance - Math.min(drift, tolerance / 2), LEAST_TOLERANCE),
    }),
  );
  const errorBound = result.errorBound + drift;
  const failure =
    errorBound > tolerance ? 'could not prove so small an error for the stored matrix' : undefined;
  return { ...result, errorBound, reason: undefined, failure };
}

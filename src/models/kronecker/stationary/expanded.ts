// Solves a Kronecker chain by storing its matrix.
import { sharedOptions } from '../../../analyses/solving';
import { findLaw } from '../../../analyses/stationary/laws';
import { LEAST_TOLERANCE } from '../../../base/run';
import type { Law, LawRequest } from '../../../solver/law';
import { TOO_TIGHT } from '../../../solver/proofs/counted';
import type { CheckedModel } from '../model/read';
import { storedChain } from '../product/stored';
import type { KroneckerOptions } from './options';

export const PARTITIONS_HINT =
  'If some states of the product cannot be reached, list the others in `partitions`.';

export type KroneckerRequest = Omit<LawRequest, 'options'> & { options: KroneckerOptions };

/**
 * Storing rounds the rates. A probability is a ratio of sums of products of at most n − 1 of them,
 * so that moves it by a share of at most ((1 + δ) / (1 − δ))ⁿ − 1 (O'Cinneide, 1993).
 */
export function solveExpanded(
  model: CheckedModel,
  initial: Float64Array | undefined,
  { tolerance, options, guess }: KroneckerRequest,
): Law {
  const { chain, rounding } = storedChain(model);
  const drift = Math.expm1(2.01 * model.size * rounding);
  const request: LawRequest = {
    tolerance: Math.max(tolerance - Math.min(drift, tolerance / 2), LEAST_TOLERANCE),
    options: { ...sharedOptions(options), method: options.method === 'gth' ? 'gth' : 'auto' },
    guess,
  };
  const law = findLaw(chain, initial, request, PARTITIONS_HINT);
  const errorBound = law.errorBound + drift;
  const failure = errorBound > tolerance ? `${TOO_TIGHT} for the stored matrix` : undefined;
  return { ...law, errorBound, reason: undefined, failure };
}

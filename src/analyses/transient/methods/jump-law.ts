import type { ChainType } from '../../../chain/chain';

/** The law of the number of jumps by some time, cut off at both ends and scaled to sum to 1. */
export interface JumpLaw {
  readonly mean: number;
  readonly left: number;
  readonly right: number;
  /** The probability of `left` jumps. That of k + 1 is that of k, times mean / (k + 1). */
  readonly first: number;
  /** A bound on the probability that was cut off. */
  readonly lost: number;
}

/** The least truncation for which no weight underflows. */
export const LEAST_TRUNCATION = 1e-290;

/** No law with this mean starts before this many jumps, by Chernoff's bound. */
export function fewestJumps(type: ChainType, mean: number): number {
  return type === 'dtmc' ? mean : mean - 40 * Math.sqrt(mean);
}

/**
 * Poisson weights, by recurrence outwards from the mode, so that e^−mean is never formed. Each
 * tail is bounded by a geometric series. The right one keeps its first term, because a cumulative
 * reward weighs the tail from one jump earlier.
 */
function poissonLaw(mean: number, truncation: number): JumpLaw {
  const mode = Math.floor(mean);
  let [left, right, first, total] = [mode, mode, 1, 1];
  let [below, above] = [0, Infinity];
  for (let weight = 1; above > (truncation / 2) * total;) {
    total += weight *= mean / ++right;
    above = weight / (1 - mean / (right + 1));
  }
  for (; left > 0; left--, below = 0) {
    const weight = first * (left / mean);
    below = weight / (1 - (left - 1) / mean);
    if (below <= (truncation / 2) * total) break;
    total += first = weight;
  }
  return { mean, left, right, first: first / total, lost: (below + above) / total };
}

/** A DTMC makes exactly `mean` jumps. */
export function jumpLaw(type: ChainType, mean: number, truncation: number): JumpLaw {
  if (type === 'dtmc') return { mean, left: mean, right: mean, first: 1, lost: 0 };
  return poissonLaw(mean, Math.min(Math.max(truncation, LEAST_TRUNCATION), 0.01));
}

/** The probabilities of `left` to `right` jumps. */
export function weightsOf({ mean, left, right, first }: JumpLaw): Float64Array {
  const weights = new Float64Array(right - left + 1).fill(first);
  for (let j = 1; j < weights.length; j++) weights[j] = weights[j - 1] * (mean / (left + j));
  return weights;
}

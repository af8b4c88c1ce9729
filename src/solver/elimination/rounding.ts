// How far rounding can move the result of GTH. docs/error-bound.md has the derivation.
import {
  BORDER_SIZE,
  CHILD,
  FIELDS,
  PIVOTS,
  SIBLING,
} from '../../../assembly/portable/front-table';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { storedEntries } from '../../runtime/front-sizes';
import type { EliminationPlan } from './plan';

/** The roundings in each row that a pivot touches: its exit rate, a quotient, a product, a sum. */
export const ROUNDINGS_A_ROW = 4;
/** Those in one step of back substitution, besides one for each term. */
export const ROUNDINGS_A_STEP = 3;

/** A bound on the 1-norm error of the normalised vector, after so many relative perturbations. */
export function roundingBound(roundings: number): number {
  return 1.01 * UNIT_ROUNDOFF * roundings;
}

/** The roundings of an elimination, and of the longest path of its back substitution. */
export function countRoundings({ table, entries }: EliminationPlan): number {
  const fronts = table.length / FIELDS;
  const below = new Float64Array(fronts);
  let assembled = 0;
  let longest = 0;
  for (let f = 0; f < fronts; f++) {
    const pivots = table[f * FIELDS + PIVOTS];
    for (let c = table[f * FIELDS + CHILD]; c >= 0; c = table[c * FIELDS + SIBLING]) {
      below[f] = Math.max(below[f], below[c]);
      assembled += table[c * FIELDS + BORDER_SIZE];
    }
    below[f] += storedEntries(pivots, table[f * FIELDS + BORDER_SIZE]) + ROUNDINGS_A_STEP * pivots;
    longest = Math.max(longest, below[f]);
  }
  return ROUNDINGS_A_ROW * entries + assembled + longest;
}

import type { Doubles, f64, i32 } from './types';

/**
 * Direct projection (Benzi, 2004) within one block of `count` states. All matrices have the
 * given stride. `rates` holds the rates among the states, with the rates of return on its
 * diagonal, and `beyond` the rates to later states.
 *
 * Row k of `z`, zero on entry, receives the null vector zₖ without its unit entry. Row j of
 * `inverse`, likewise, receives what a unit rate into state j adds to a later null vector.
 *
 * `rule` 0 finds each pivot as a sum (Algorithm 2). Rule 1 subtracts the rate of return from the
 * exit rate that `pivots` holds (Algorithm 1).
 */
export function projectBlock(
  count: i32,
  stride: i32,
  rule: i32,
  rates: Doubles,
  beyond: Doubles,
  pivots: Doubles,
  z: Doubles,
  inverse: Doubles,
  column: Doubles,
): void {
  for (let k = 0; k < count; k++) {
    const own = k * stride;
    let pivot: f64 = rule === 0 ? 0 : pivots[k];
    for (let i = 0; i <= k; i++) {
      const weight: f64 = i === k ? 1 : z[own + i];
      column[i] = rates[i * stride + k];
      if (rule === 1) pivot -= weight * column[i];
      if (rule !== 0 || weight === 0) continue;
      let onward: f64 = beyond[i];
      for (let j = k + 1; j < count; j++) onward += rates[i * stride + j];
      pivot += weight * onward;
    }
    pivots[k] = pivot;
    for (let j = k + 1; j < count; j++) {
      projectRow(k, rates[j * stride + k], pivot, column, z, own, z, j * stride);
    }
    for (let j = 0; j <= k; j++) {
      projectRow(k, j === k ? 1 : 0, pivot, column, z, own, inverse, j * stride);
    }
  }
}

/** y ← y + (the rate from y into state k / pivot)·zₖ, where y starts at out[start]. */
function projectRow(
  k: i32,
  direct: f64,
  pivot: f64,
  column: Doubles,
  z: Doubles,
  own: i32,
  out: Doubles,
  start: i32,
): void {
  let rate: f64 = direct;
  for (let i = 0; i < k; i++) rate += out[start + i] * column[i];
  if (rate === 0) return;
  const share: f64 = rate / pivot;
  for (let i = 0; i < k; i++) out[start + i] = out[start + i] + share * z[own + i];
  out[start + k] = share;
}

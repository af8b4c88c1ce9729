// Sums of flows in twice the precision, for a vector high + low. Terms are added to `sum`, with what
// that rounds away in `error` and their magnitudes in `size`.
import { productError, sumError } from './exact';
import type { Doubles, f64, i32, Ints } from './types';

/** Starts each sum with −(exit + exitLow)·(high + low). */
export function startFlows(
  from: i32,
  to: i32,
  exit: Doubles,
  exitLow: Doubles,
  high: Doubles,
  low: Doubles,
  sum: Doubles,
  error: Doubles,
  size: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const flow: f64 = exit[i] * high[i];
    sum[i] = -flow;
    error[i] = -(productError(exit[i], high[i], flow) + exit[i] * low[i] + exitLow[i] * high[i]);
    size[i] = Math.abs(flow);
  }
}

/** sum ← sum + error, and size ← |sum| + slack·size + floor. */
export function closeFlows(
  from: i32,
  to: i32,
  slack: f64,
  floor: f64,
  sum: Doubles,
  error: Doubles,
  size: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const net: f64 = sum[i] + error[i];
    sum[i] = net;
    size[i] = Math.abs(net) + slack * size[i] + floor;
  }
}

/** high + low ← the sum of each row, in twice the precision */
export function rowSums(
  from: i32,
  to: i32,
  starts: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum: f64 = 0;
    let error: f64 = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const next = sum + values[k];
      error += sumError(sum, values[k], next);
      sum = next;
    }
    high[i] = sum + error;
    low[i] = sumError(sum, error, high[i]);
  }
}

// The two quantities that the error bound rests on, each with its own rounding error counted.
import { productError, sumError } from '../../../assembly/portable/exact';
import type { Doubles, Ints } from '../arrays';

/** high + low ← the sum of each row, in twice the precision */
export function rowSums(
  from: number,
  to: number,
  starts: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = 0;
    let error = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const next = sum + values[k];
      error += sumError(sum, values[k], next);
      sum = next;
    }
    high[i] = sum + error;
    low[i] = sumError(sum, error, high[i]);
  }
}

/**
 * r ← inflow − outflow of x = high + low, in twice the precision, over the incoming rates.
 * ceiling ← |r| + slack·(|inflow| + |outflow|) + floor.
 */
export function imbalance(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  exit: Doubles,
  exitLow: Doubles,
  high: Doubles,
  low: Doubles,
  slack: number,
  floor: number,
  r: Doubles,
  ceiling: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = -exit[i] * high[i];
    let size = Math.abs(sum);
    let error = productError(-exit[i], high[i], sum) - exit[i] * low[i] - exitLow[i] * high[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      const flow = values[k] * high[j];
      const next = sum + flow;
      error +=
        productError(values[k], high[j], flow) + sumError(sum, flow, next) + values[k] * low[j];
      size += Math.abs(flow);
      sum = next;
    }
    r[i] = sum + error;
    ceiling[i] = Math.abs(r[i]) + slack * size + floor;
  }
}

/** descent ← Σⱼ qᵢⱼ(hᵢ − hⱼ) − slack·Σⱼ qᵢⱼ|hᵢ − hⱼ|, over the outgoing rates */
export function descent(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  h: Doubles,
  slack: number,
  out: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = 0;
    let size = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const term = values[k] * (h[i] - h[columns[k]]);
      sum += term;
      size += Math.abs(term);
    }
    out[i] = sum - slack * size;
  }
}

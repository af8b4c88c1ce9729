// The two quantities that the error bound rests on, each with its own rounding error counted.
import { productErrors, sumError, sumErrors } from './exact';
import { Doubles, Ints, addLanes, addProduct, at, gather, int, pair, set } from './memory';

/** high + low ← the sum of each row, in twice the precision */
export function rowSums(
  from: i32, to: i32, starts: Ints, values: Doubles, high: Doubles, low: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum: f64 = 0;
    let error: f64 = 0;
    for (let k = int(starts, i), end = int(starts, i + 1); k < end; k++) {
      const next = sum + at(values, k);
      error += sumError(sum, at(values, k), next);
      sum = next;
    }
    set(high, i, sum + error);
    set(low, i, sumError(sum, error, sum + error));
  }
}

/**
 * r ← inflow − outflow of x = high + low, in twice the precision, over the incoming rates.
 * ceiling ← |r| + slack·(|inflow| + |outflow|) + floor.
 */
export function imbalance(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles, exit: Doubles,
  exitLow: Doubles, high: Doubles, low: Doubles, slack: f64, floor: f64,
  r: Doubles, ceiling: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let k = int(starts, i);
    const end = int(starts, i + 1);
    // The outflow takes one lane of the first step, and an odd entry takes the other.
    const odd = (end - k) & 1;
    const j = odd ? int(columns, k) : i;
    let rates = f64x2(-at(exit, i), odd ? at(values, k++) : 0);
    let x = gather(high, i, j);
    let sums = f64x2.mul(rates, x);
    let sizes = f64x2.abs(sums);
    let errors = addProduct(productErrors(rates, x, sums), rates, gather(low, i, j));
    for (; k < end; k += 2) {
      const a = int(columns, k);
      const b = int(columns, k + 1);
      rates = pair(values, k);
      x = gather(high, a, b);
      const flows = f64x2.mul(rates, x);
      const next = f64x2.add(sums, flows);
      const lost = f64x2.add(productErrors(rates, x, flows), sumErrors(sums, flows, next));
      errors = f64x2.add(errors, addProduct(lost, rates, gather(low, a, b)));
      sizes = f64x2.add(sizes, f64x2.abs(flows));
      sums = next;
    }
    const sum = addLanes(sums);
    const merging = sumError(f64x2.extract_lane(sums, 0), f64x2.extract_lane(sums, 1), sum);
    const net = sum + (addLanes(errors) + merging - at(exitLow, i) * at(high, i));
    set(r, i, net);
    set(ceiling, i, abs(net) + slack * addLanes(sizes) + floor);
  }
}

/** descent ← Σⱼ qᵢⱼ(hᵢ − hⱼ) − slack·Σⱼ qᵢⱼ|hᵢ − hⱼ|, over the outgoing rates */
export function descent(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles, h: Doubles, slack: f64,
  out: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum: f64 = 0;
    let size: f64 = 0;
    for (let k = int(starts, i), end = int(starts, i + 1); k < end; k++) {
      const term = at(values, k) * (at(h, i) - at(h, int(columns, k)));
      sum += term;
      size += abs(term);
    }
    set(out, i, sum - slack * size);
  }
}

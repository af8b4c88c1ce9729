// Kernels for a generator that is held by its outgoing rates alone, in two triangles. A sweep runs
// from row `first` towards `end`. It sets out ← v + N·y / E for a triangle N, where y is `out`, less
// `prior` if `subtract` is 1: the two halves of Eisenstat's product. `inverse` holds 1 / E.
import { productError, sumError } from './exact';
import type { Doubles, f64, i32, Ints } from './types';

/** A sweep with the transpose of these rows. `inflow` arrives as zeros, and is left so. */
export function pushSweep(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  v: Doubles,
  subtract: i32,
  prior: Doubles,
  inflow: Doubles,
  out: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let i = first; i !== end; i += step) {
    const value: f64 = v[i] + inverse[i] * inflow[i];
    const y: f64 = subtract ? value - prior[i] : value;
    inflow[i] = 0;
    out[i] = value;
    for (let k = starts[i], last = starts[i + 1]; k < last; k++) {
      const j = columns[k];
      inflow[j] += y * values[k];
    }
  }
}

/** A sweep with these rows. `y` may be the same array as `out` if nothing is subtracted. */
export function pullSweep(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  v: Doubles,
  subtract: i32,
  prior: Doubles,
  y: Doubles,
  out: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let i = first; i !== end; i += step) {
    let sum: f64 = 0;
    for (let k = starts[i], last = starts[i + 1]; k < last; k++) sum += values[k] * y[columns[k]];
    const value: f64 = v[i] + inverse[i] * sum;
    y[i] = subtract ? value - prior[i] : value;
    out[i] = value;
  }
}

/**
 * Moves the flows of high + low along the rates of these rows: `net` + `lost` gains what enters a
 * state and loses what leaves it, in twice the precision, and `sizes` gains the size of both.
 */
export function moveFlows(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
  net: Doubles,
  lost: Doubles,
  sizes: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const last = starts[i + 1];
    const x: f64 = high[i];
    let own: f64 = net[i];
    let ownLost: f64 = lost[i];
    let ownSize: f64 = sizes[i];
    for (let k = starts[i]; k < last; k++) {
      const j = columns[k];
      const flow: f64 = values[k] * x;
      const rest: f64 = productError(values[k], x, flow) + values[k] * low[i];
      const before: f64 = net[j];
      net[j] = before + flow;
      lost[j] += rest + sumError(before, flow, before + flow);
      sizes[j] += Math.abs(flow);
      ownLost += sumError(own, -flow, own - flow) - rest;
      own -= flow;
      ownSize += Math.abs(flow);
    }
    net[i] = own;
    lost[i] = ownLost;
    sizes[i] = ownSize;
  }
}

/** net ← net + lost, and sizes ← |net| + slack·sizes + floor. */
export function closeFlows(
  from: i32,
  to: i32,
  slack: f64,
  floor: f64,
  net: Doubles,
  lost: Doubles,
  sizes: Doubles,
): void {
  for (let i = from; i < to; i++) {
    net[i] += lost[i];
    sizes[i] = Math.abs(net[i]) + slack * sizes[i] + floor;
  }
}

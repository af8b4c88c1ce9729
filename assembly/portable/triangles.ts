/*
 * The rates of a chain with n states, in two triangles: 2n compressed rows in the order that a sweep
 * up and back down visits them. Row i < n holds the rates from state i to later states, and row
 * `last` − i those to earlier ones, where `last` = 2n − 1. Each row starts with its nearest state.
 */
import { productError, sumError } from './exact';
import type { Doubles, f64, i32, Ints } from './types';

function stateOf(row: i32, last: i32): i32 {
  return 2 * row < last ? row : last - row;
}

/**
 * Lays out the states `from` … `to`, after all earlier ones, and sums their rates in twice the
 * precision. Their sorted entries are those of the source from 0 on, and end at `ends` − `base`.
 * Returns the length of the longest.
 */
export function splitRows(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  base: i32,
  ends: Ints,
  sourceColumns: Ints,
  sourceValues: Doubles,
  exit: Doubles,
  exitLow: Doubles,
): i32 {
  let longest = 0;
  for (let i = from, k = 0, rise = starts[from], fall = starts[last + 1 - from]; i < to; i++) {
    let sum: f64 = 0;
    let error: f64 = 0;
    const end = ends[i - from] - base;
    if (end - k > longest) longest = end - k;
    for (; k < end; k++) {
      const j = sourceColumns[k];
      const rate: f64 = sourceValues[k];
      const slot = j > i ? rise++ : --fall;
      columns[slot] = j;
      values[slot] = rate;
      error += sumError(sum, rate, sum + rate);
      sum += rate;
    }
    starts[i + 1] = rise;
    starts[last - i] = fall;
    exit[i] = sum + error;
    exitLow[i] = sumError(sum, error, sum + error);
  }
  return longest;
}

/** y ← y + Nᵀ·x, for the rates N of these rows. */
export function addInflows(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let row = from, k = starts[from]; row < to; row++) {
    const weight: f64 = x[stateOf(row, last)];
    for (const end = starts[row + 1]; k < end; k++) {
      const j = columns[k];
      y[j] += weight * values[k];
    }
  }
}

/** y ← y + N·x */
export function addSuccessors(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let row = from, k = starts[from]; row < to; row++) {
    const i = stateOf(row, last);
    let sum: f64 = y[i];
    for (const end = starts[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[i] = sum;
  }
}

/** out ← out + Σⱼ qᵢⱼ(hᵢ − hⱼ) − slack·Σⱼ qᵢⱼ|hᵢ − hⱼ| */
export function addDescent(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  slack: f64,
  h: Doubles,
  out: Doubles,
): void {
  for (let row = from, k = starts[from]; row < to; row++) {
    const i = stateOf(row, last);
    const own: f64 = h[i];
    let sum: f64 = 0;
    let size: f64 = 0;
    for (const end = starts[row + 1]; k < end; k++) {
      const term: f64 = values[k] * (own - h[columns[k]]);
      sum += term;
      size += Math.abs(term);
    }
    out[i] += sum - slack * size;
  }
}

/** Adds Nᵀ·(high + low) to the sums of flows that flows.ts describes. */
export function pushFlows(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
  sum: Doubles,
  error: Doubles,
  size: Doubles,
): void {
  for (let row = from, k = starts[from]; row < to; row++) {
    const x: f64 = high[stateOf(row, last)];
    const rest: f64 = low[stateOf(row, last)];
    for (const end = starts[row + 1]; k < end; k++) {
      const j = columns[k];
      const rate: f64 = values[k];
      const flow: f64 = rate * x;
      const before: f64 = sum[j];
      sum[j] = before + flow;
      error[j] += productError(rate, x, flow) + rate * rest + sumError(before, flow, before + flow);
      size[j] += Math.abs(flow);
    }
  }
}

/** Adds N·(high + low) to them. With `last` ≥ 2·`to` it takes any compressed rows. */
export function pullFlows(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  high: Doubles,
  low: Doubles,
  sum: Doubles,
  error: Doubles,
  size: Doubles,
): void {
  for (let row = from, k = starts[from]; row < to; row++) {
    const i = stateOf(row, last);
    let total: f64 = sum[i];
    let lost: f64 = error[i];
    let magnitude: f64 = size[i];
    for (const end = starts[row + 1]; k < end; k++) {
      const j = columns[k];
      const rate: f64 = values[k];
      const flow: f64 = rate * high[j];
      lost +=
        productError(rate, high[j], flow) + rate * low[j] + sumError(total, flow, total + flow);
      total += flow;
      magnitude += Math.abs(flow);
    }
    sum[i] = total;
    error[i] = lost;
    size[i] = magnitude;
  }
}

/**
 * Spreads marks along the transitions of these rows, and returns how many states got their first.
 * A state's mark is 1 once it is reached, plus 2 and 4 once its two rows have been followed.
 */
export function markSuccessors(
  from: i32,
  to: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  marks: Ints,
): i32 {
  let count = 0;
  for (let row = from; row < to; row++) {
    const i = stateOf(row, last);
    const followed = i === row ? 2 : 4;
    if (marks[i] === 0 || marks[i] & followed) continue;
    marks[i] |= followed;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      const j = columns[k];
      count += ~marks[j] & 1;
      marks[j] |= 1;
    }
  }
  return count;
}

/**
 * Marks with 1 each unmarked state with a transition to a state marked 1, from row `first` towards
 * `end`, and returns how many. With `last` ≥ twice every row it takes any compressed rows.
 */
export function markPredecessors(
  first: i32,
  end: i32,
  last: i32,
  starts: Ints,
  columns: Ints,
  marks: Ints,
): i32 {
  let count = 0;
  for (let row = first, step = first < end ? 1 : -1; row !== end; row += step) {
    const i = stateOf(row, last);
    if (marks[i]) continue;
    let k = starts[row];
    const beyond = starts[row + 1];
    while (k < beyond && marks[columns[k]] !== 1) k++;
    if (k === beyond) continue;
    marks[i] = 1;
    count++;
  }
  return count;
}

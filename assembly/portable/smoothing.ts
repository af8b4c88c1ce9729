// Sweeps for (D − N)·x = b. `inverse` holds 1 / D.
import { addRow } from './row';
import type { Doubles, f64, i32, Ints } from './types';

/** x ← (1 − ω)·x + ω·D⁻¹(b + N·x) in place, from row `first` towards `end` in steps of ±1. */
export function sor(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  omega: f64,
  b: Doubles,
  x: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let i = first; i !== end; i += step) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    // Each row waits for the one before, so Gauss–Seidel is spared the weights.
    x[i] = omega === 1 ? inverse[i] * sum : (1 - omega) * x[i] + omega * inverse[i] * sum;
  }
}

/** Gauss–Seidel on the rows in `order`, from place `first` towards `end` in steps of ±1. */
export function sweepInOrder(
  first: i32,
  end: i32,
  order: Ints,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  for (let p = first, step = first < end ? 1 : -1; p !== end; p += step) {
    const i = order[p];
    const sum = addRow(b[i], i, starts, columns, values, x);
    x[i] = inverse[i] * sum;
  }
}

/** Projects x on each equation in turn (Kaczmarz, 1937), from row `first` towards `end`. */
export function sweepKaczmarz(
  first: i32,
  end: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  omega: f64,
  b: Doubles,
  x: Doubles,
): void {
  for (let i = first, step = first < end ? 1 : -1; i !== end; i += step) {
    const last = starts[i + 1];
    let residual = b[i] - diagonal[i] * x[i];
    let square = diagonal[i] * diagonal[i];
    for (let k = starts[i]; k < last; k++) {
      residual += values[k] * x[columns[k]];
      square += values[k] * values[k];
    }
    if (square === 0) continue;
    const move = (omega * residual) / square;
    x[i] += move * diagonal[i];
    for (let k = starts[i]; k < last; k++) x[columns[k]] -= move * values[k];
  }
}

/**
 * Block Gauss–Seidel, from block `first` towards `end`. A block is `length` places of `order`. Its
 * banded LU factors are in `bands`, 2·`reach` + 1 a place with the pivot inverted, and N holds
 * the other couplings.
 */
export function sweepBlocks(
  first: i32,
  end: i32,
  length: i32,
  reach: i32,
  order: Ints,
  bands: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  work: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  for (let block = first, step = first < end ? 1 : -1; block !== end; block += step) {
    const top = block * length;
    for (let p = 0; p < length; p++) {
      const i = order[top + p];
      const centre = (top + p) * (2 * reach + 1) + reach;
      let sum = addRow(b[i], i, starts, columns, values, x);
      for (let d = 1; d <= reach && d <= p; d++) sum -= bands[centre - d] * work[p - d];
      work[p] = sum;
    }
    for (let p = length - 1; p >= 0; p--) {
      const centre = (top + p) * (2 * reach + 1) + reach;
      let sum = work[p];
      for (let d = 1; d <= reach && p + d < length; d++) sum -= bands[centre + d] * work[p + d];
      work[p] = sum * bands[centre];
      x[order[top + p]] = work[p];
    }
  }
}

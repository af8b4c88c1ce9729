// A square matrix is held as D − N: a diagonal and its negated off-diagonal part.
import type { Doubles, Ints } from '../arrays';

/** y ← A·x, for A in compressed rows */
export function multiply(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[i] = sum;
  }
}

/** y ← (D − N)·x, for N in compressed rows */
export function multiplySplit(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from, k = starts[from]; i < to; i++) {
    let sum = diagonal[i] * x[i];
    for (const end = starts[i + 1]; k < end; k++) sum -= values[k] * x[columns[k]];
    y[i] = sum;
  }
}

/** Copies compressed rows into slices of four interleaved rows, padded with zeros. */
export function sliceRows(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  sliceStarts: Ints,
  sliceColumns: Ints,
  sliceValues: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let slot = sliceStarts[i >> 2] + (i & 3);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++, slot += 4) {
      sliceColumns[slot] = columns[k];
      sliceValues[slot] = values[k];
    }
    for (const end = sliceStarts[(i >> 2) + 1]; slot < end; slot += 4) {
      sliceColumns[slot] = i;
      sliceValues[slot] = 0;
    }
  }
}

/** y ← (D − N)·x, for N in slices. `from` is a multiple of 4. */
export function multiplySliced(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  let i = from;
  for (; i + 3 < to; i += 4) {
    let a = diagonal[i] * x[i];
    let b = diagonal[i + 1] * x[i + 1];
    let c = diagonal[i + 2] * x[i + 2];
    let d = diagonal[i + 3] * x[i + 3];
    for (let k = starts[i >> 2], end = starts[(i >> 2) + 1]; k < end; k += 4) {
      a -= values[k] * x[columns[k]];
      b -= values[k + 1] * x[columns[k + 1]];
      c -= values[k + 2] * x[columns[k + 2]];
      d -= values[k + 3] * x[columns[k + 3]];
    }
    y[i] = a;
    y[i + 1] = b;
    y[i + 2] = c;
    y[i + 3] = d;
  }
  for (; i < to; i++) {
    let sum = diagonal[i] * x[i];
    const end = starts[(i >> 2) + 1];
    for (let k = starts[i >> 2] + (i & 3); k < end; k += 4) sum -= values[k] * x[columns[k]];
    y[i] = sum;
  }
}

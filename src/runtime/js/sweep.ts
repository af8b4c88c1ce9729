// Relaxation for (D − N)·x = b, and triangular solves. `inverse` holds 1 / D.
import type { Doubles, Ints } from '../arrays';
import { addRow } from '../portable/row';

/** y ← (1 − ω)·x + ω·D⁻¹(b + N·x). Returns ‖y − x‖₂². */
export function jacobi(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  omega: number,
  b: Doubles,
  x: Doubles,
  y: Doubles,
): number {
  let squares = 0;
  for (let i = from; i < to; i++) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    y[i] = (1 - omega) * x[i] + omega * inverse[i] * sum;
    squares += (y[i] - x[i]) * (y[i] - x[i]);
  }
  return squares;
}

/** The same formula in place, from row `first` towards `end` in steps of ±1. */
export function sor(
  first: number,
  end: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  omega: number,
  b: Doubles,
  x: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let i = first; i !== end; i += step) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    x[i] = (1 - omega) * x[i] + omega * inverse[i] * sum;
  }
}

/** `sor` with ω = 1. */
export function gaussSeidel(
  first: number,
  end: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let i = first; i !== end; i += step) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    x[i] = inverse[i] * sum;
  }
}

/** x ← (I − L)⁻¹·b, for strictly lower L */
export function solveLower(
  rows: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  for (let i = 0; i < rows; i++) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    x[i] = sum;
  }
}

/** x ← (I − U)⁻¹·D⁻¹·x, for strictly upper U */
export function solveUpper(
  rows: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  x: Doubles,
): void {
  for (let i = rows - 1; i >= 0; i--) {
    let sum = inverse[i] * x[i];
    for (let k = starts[i + 1] - 1, first = starts[i]; k >= first; k--)
      sum += values[k] * x[columns[k]];
    x[i] = sum;
  }
}

/**
 * y[target] ← y[target] + a·value·x[source], from edge `first` towards `end` in steps of ±1. With
 * x = y, and the edges of a triangle in order, this is a Gauss–Seidel sweep.
 */
export function spread(
  first: number,
  end: number,
  sources: Ints,
  targets: Ints,
  values: Doubles,
  a: number,
  x: Doubles,
  y: Doubles,
): void {
  const step = first < end ? 1 : -1;
  for (let k = first; k !== end; k += step) y[targets[k]] += a * values[k] * x[sources[k]];
}

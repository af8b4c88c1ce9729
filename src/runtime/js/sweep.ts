// Relaxation for (D − N)·x = b. `inverse` holds 1 / D.
import { addRow } from '../../../assembly/portable/row';
import type { Doubles, Ints } from '../arrays';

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

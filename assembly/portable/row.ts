import type { Doubles, f64, i32, Ints } from './types';

/** sum + Σ values[k]·x[columns[k]] over row i. Both back ends inline it. */
export function addRow(
  sum: f64,
  i: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
): f64 {
  for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += values[k] * x[columns[k]];
  return sum;
}

// Set-up loops over a chain whose row j holds the rates into state j.
import type { Doubles, f64, i32, Ints } from './types';

/** Adds each rate to `down` or `up` of its source, as it leads to an earlier or a later state. */
export function sumFlowsByDirection(
  rows: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  down: Doubles,
  up: Doubles,
): void {
  for (let j = 0; j < rows; j++) {
    for (let k = starts[j], end = starts[j + 1]; k < end; k++) {
      const source = columns[k];
      const rate: f64 = values[k];
      if (source > j) down[source] += rate;
      else up[source] += rate;
    }
  }
}

/** Multiplies the entries `from` to `to` of a matrix by the factors of their columns. */
export function scaleEntriesByColumn(
  from: i32,
  to: i32,
  columns: Ints,
  values: Doubles,
  factors: Doubles,
  out: Doubles,
): void {
  for (let k = from; k < to; k++) out[k] = values[k] * factors[columns[k]];
}

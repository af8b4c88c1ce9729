import { productError, sumError } from './exact';
import type { Doubles, i32, Ints } from './types';

/** r ← b − (D − N)·x, as if in twice the precision and rounded once. */
export function accurateResidual(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  b: Doubles,
  x: Doubles,
  r: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const own = -diagonal[i] * x[i];
    let sum = b[i] + own;
    let lost = productError(-diagonal[i], x[i], own) + sumError(b[i], own, sum);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const term = values[k] * x[columns[k]];
      lost += productError(values[k], x[columns[k]], term) + sumError(sum, term, sum + term);
      sum += term;
    }
    r[i] = sum + lost;
  }
}

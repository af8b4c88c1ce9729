import { InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import type { MatrixInput } from '../../matrix/input';

/** Refuses a `size` whose components alone would be too large. */
export function checkLimit(size: number, limit: number = 1_000_000): void {
  if (size <= limit) return;
  const problem = `\`size\` is ${count(size)}, and the limit is ${count(limit)}.`;
  throw new InputError('TOO_LARGE', problem, 'Use a smaller one.');
}

/**
 * The factor that takes each state to `target(state)` with `weight(state)`. A state whose target is
 * undefined or out of range cannot take part.
 */
export function moves(
  size: number,
  target: (state: number) => number | undefined,
  weight: (state: number) => number = () => 1,
): MatrixInput {
  const [row, col, data]: number[][] = [[], [], []];
  for (let state = 0; state < size; state++) {
    const next = target(state) ?? -1;
    if (next < 0 || next >= size) continue;
    row.push(state);
    col.push(next);
    data.push(weight(state));
  }
  return { shape: [size, size], row, col, data };
}

/** The factor that lets an event happen only in the states that pass `test`. */
export function guard(size: number, test: (state: number) => boolean): MatrixInput {
  return moves(size, (state) => (test(state) ? state : undefined));
}

// What the solvers ask of a matrix D − N.
import { type Csr, makeResident, placeOf, type ResidentCsr, trimmed } from '../matrix/csr';
import { SplitMatrix } from '../matrix/split-matrix';
import { combine } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import type { Kernels } from '../runtime/kernels';
import { pieces } from '../runtime/threads/split';
import type { Call } from '../runtime/threads/team';
import type { Workspace } from '../runtime/workspace';
import type { Operator } from './system';

const LEAST_RANGE = 2048;

/** The rows cut into ranges. There are many, as a kernel's first call runs in the slow tier. */
export function rowRanges({ team }: Workspace, rows: number): [from: number, to: number][] {
  return pieces(0, rows, Math.min(Math.ceil(rows / LEAST_RANGE), 16 * team.size), 16);
}

/** The arguments of a kernel after `from` and `to`. */
type AfterRange<Name extends keyof Kernels> =
  Call<Name> extends readonly [unknown, unknown, ...infer Rest] ? Rest : never;

/** Shares out a kernel whose rows are independent, and returns the result of each range. */
export function runOnRows<Name extends keyof Kernels>(
  space: Workspace,
  name: Name,
  rows: number,
  ...rest: AfterRange<Name>
): number[] {
  const calls = rowRanges(space, rows).map((range) => [...range, ...rest] as unknown as Call<Name>);
  return space.team.run(name, calls);
}

/** Turns the length of each row i, in starts[i + 1], into its end. Returns the last. */
export function accumulated(starts: Int32Array): number {
  let total = 0;
  for (let i = 1; i < starts.length; i++) starts[i] = total += starts[i];
  return total;
}

/** Copies a square matrix with sorted rows into a workspace. */
export function splitOf(space: Workspace, matrix: Csr): SplitMatrix {
  const { rows } = matrix;
  const diagonal = space.doubles(rows);
  const copy = makeResident(space, matrix);
  const { starts, columns, values } = copy;
  for (const [from, to] of rowRanges(space, rows))
    space.kernels.extractDiagonal(from, to, matrix.starts[from], starts, columns, values, diagonal);
  return new SplitMatrix(space, diagonal, trimmed(copy) as ResidentCsr);
}

/** Calls `visit` with each entry of A, the diagonal first in its row. */
export function forEachEntry(
  { size, diagonal, couplings }: SplitMatrix,
  visit: (i: number, j: number, value: number) => void,
): void {
  const { starts, columns, values } = couplings;
  for (let i = 0; i < size; i++) {
    visit(i, i, diagonal[i]);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) visit(i, columns[k], -values[k]);
  }
}

/** The entry (i, j) of A. */
export function entryOf({ diagonal, couplings }: SplitMatrix, i: number, j: number): number {
  if (i === j) return diagonal[i];
  const place = placeOf(couplings, i, j);
  return place < 0 ? 0 : -couplings.values[place];
}

export function isSymmetric({ space, size, couplings }: SplitMatrix): boolean {
  const { starts, columns, values } = couplings;
  return !runOnRows(space, 'findAsymmetry', size, starts, columns, values).includes(1);
}

/** r ← b − A·x */
export function residualOf(
  space: Workspace,
  operator: Pick<Operator, 'apply'>,
  b: Doubles,
  x: Doubles,
  r: Doubles,
): void {
  operator.apply(x, r);
  combine(space, 1, b, -1, r, r);
}

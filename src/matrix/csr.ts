import { countColumns, fillColumns, placeColumns } from '../../assembly/portable/transpose';
import type { Doubles, Ints } from '../runtime/arrays';
import { pieces } from '../runtime/threads/split';
import type { Workspace } from '../runtime/workspace';

/** Which entries a sparse matrix has: row i holds columns[starts[i] … starts[i + 1]). */
export interface Pattern {
  readonly rows: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/** A matrix in compressed rows. */
export interface Csr extends Pattern {
  readonly width: number;
  readonly values: Float64Array;
}

/** A matrix in compressed rows that the kernels can read. */
export interface ResidentCsr extends Csr {
  readonly starts: Ints;
  readonly columns: Ints;
  readonly values: Doubles;
}

/** Threads share a transposition of at least so many entries. Each needs an array of its own. */
const LEAST_SHARED = 100_000;
const MOST_SHARES = 4;

export function entryCount(matrix: Pattern): number {
  return matrix.starts[matrix.rows];
}

export function longestRow({ rows, starts }: Pattern): number {
  let longest = 0;
  for (let i = 0; i < rows; i++) longest = Math.max(longest, starts[i + 1] - starts[i]);
  return longest;
}

/** A matrix without entries yet, with room for `capacity`. */
export function emptyCsr(rows: number, width: number, capacity: number): Csr {
  const starts = new Int32Array(rows + 1);
  return {
    rows,
    width,
    starts,
    columns: new Int32Array(capacity),
    values: new Float64Array(capacity),
  };
}

export function emptyResident(
  space: Workspace,
  rows: number,
  width: number,
  capacity: number,
): ResidentCsr {
  const starts = space.ints(rows + 1);
  return {
    rows,
    width,
    starts,
    columns: space.rawInts(capacity),
    values: space.rawDoubles(capacity),
  };
}

/** The same matrix, with its arrays cut to the entries in use. */
export function trimmed(matrix: Csr): Csr {
  const { rows, width, starts, columns, values } = matrix;
  const count = starts[rows];
  if (count === columns.length) return matrix;
  return {
    rows,
    width,
    starts,
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
  };
}

/** Each row with its zeros. */
export function denseRows({ rows, width, starts, columns, values }: Csr): Float64Array[] {
  return Array.from({ length: rows }, (_, i) => {
    const row = new Float64Array(width);
    for (let k = starts[i]; k < starts[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
}

export function makeResident(space: Workspace, matrix: Csr): ResidentCsr {
  const { rows, width, starts, columns, values } = trimmed(matrix);
  return {
    rows,
    width,
    starts: space.copyInts(starts),
    columns: space.copyInts(columns),
    values: space.copyDoubles(values),
  };
}

/** The transpose, with sorted rows. */
export function transposeResident(space: Workspace, matrix: ResidentCsr): ResidentCsr {
  const { rows, width, starts, columns, values } = matrix;
  const out = emptyResident(space, width, rows, entryCount(matrix));
  space.scope(() => {
    const { team } = space;
    const shares = entryCount(matrix) < LEAST_SHARED ? 1 : Math.min(team.size, MOST_SHARES);
    const cursors = space.ints(shares * width);
    const ranges = pieces(0, rows, shares, 1);
    const own = (r: number): Ints => cursors.subarray(r * width);
    team.run(
      'countColumns',
      ranges.map((range, r) => [...range, starts, columns, own(r)] as const),
    );
    space.kernels.placeColumns(width, ranges.length, cursors, out.starts);
    const target = [out.columns, out.values] as const;
    team.run(
      'fillColumns',
      ranges.map((range, r) => [...range, starts, columns, values, own(r), ...target] as const),
    );
  });
  return out;
}

/** The transpose, with sorted rows, of a matrix outside any workspace. `space` is where it goes, if given. */
export function transpose(matrix: Csr): Csr;
export function transpose(matrix: Csr, space: Workspace): ResidentCsr;
export function transpose(matrix: Csr, space?: Workspace): Csr {
  // To the JavaScript kernels every array is resident.
  const { rows, width, starts, columns, values } = matrix as ResidentCsr;
  const shape = [width, rows, entryCount(matrix)] as const;
  const out = space ? emptyResident(space, ...shape) : (emptyCsr(...shape) as ResidentCsr);
  const cursors = new Int32Array(width) as Ints;
  countColumns(0, rows, starts, columns, cursors);
  placeColumns(width, 1, cursors, out.starts);
  fillColumns(0, rows, starts, columns, values, cursors, out.columns, out.values);
  return out;
}

/** The square submatrix on `kept`, an increasing list. `local` maps a row to its place there, or to −1. */
export function submatrix(matrix: Csr, kept: Int32Array, local: Int32Array): Csr {
  const { starts, columns, values } = matrix;
  let capacity = 0;
  for (const i of kept) capacity += starts[i + 1] - starts[i];
  const out = emptyCsr(kept.length, kept.length, capacity);
  for (let r = 0, slot = 0; r < kept.length; r++) {
    for (let k = starts[kept[r]], end = starts[kept[r] + 1]; k < end; k++) {
      if (local[columns[k]] < 0) continue;
      out.columns[slot] = local[columns[k]];
      out.values[slot++] = values[k];
    }
    out.starts[r + 1] = slot;
  }
  return trimmed(out);
}

/** Where a matrix with sorted rows keeps the entry (i, j), or −1. */
export function placeOf({ starts, columns }: Pattern, i: number, j: number): number {
  for (let low = starts[i], high = starts[i + 1]; low < high;) {
    const middle = (low + high) >> 1;
    if (columns[middle] === j) return middle;
    if (columns[middle] < j) low = middle + 1;
    else high = middle;
  }
  return -1;
}

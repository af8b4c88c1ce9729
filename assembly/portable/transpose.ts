// Transposition in three steps, of which the first and last take any range of rows. Each range has
// its own `cursors`, one for each column, which start as zeros.
import type { Doubles, i32, Ints } from './types';

/** Counts the entries of these rows in each column. */
export function countColumns(from: i32, to: i32, starts: Ints, columns: Ints, cursors: Ints): void {
  for (let k = starts[from], end = starts[to]; k < end; k++) cursors[columns[k]] += 1;
}

/** Turns the counts of all ranges, one after another in `cursors`, into places in the transpose. */
export function placeColumns(width: i32, ranges: i32, cursors: Ints, outStarts: Ints): void {
  for (let j = 0, total = 0; j < width; j++) {
    for (let at = j, end = ranges * width; at < end; at += width) {
      const count = cursors[at];
      cursors[at] = total;
      total += count;
    }
    outStarts[j + 1] = total;
  }
}

export function fillColumns(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  cursors: Ints,
  outColumns: Ints,
  outValues: Doubles,
): void {
  for (let i = from, k = starts[from]; i < to; i++) {
    for (const end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      const slot = cursors[j];
      cursors[j] = slot + 1;
      outColumns[slot] = i;
      outValues[slot] = values[k];
    }
  }
}

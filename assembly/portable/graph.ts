import type { Doubles, i32, Ints } from './types';

/**
 * Lists in queue[first …] the vertices that `origin` reaches, breadth first, through those whose
 * mark is below `base`. Each gets the mark base + its distance. Returns the end of the list, which
 * stops growing soon after it reaches `enough`.
 */
export function searchBreadthFirst(
  origin: i32,
  base: i32,
  first: i32,
  enough: i32,
  starts: Ints,
  columns: Ints,
  marks: Ints,
  queue: Ints,
): i32 {
  let end = first + 1;
  queue[first] = origin;
  marks[origin] = base;
  for (let head = first; head < end && end < enough; head++) {
    const vertex = queue[head];
    const next = marks[vertex] + 1;
    for (let k = starts[vertex], last = starts[vertex + 1]; k < last; k++) {
      const other = columns[k];
      if (marks[other] >= base) continue;
      marks[other] = next;
      queue[end++] = other;
    }
  }
  return end;
}

/**
 * The union of two patterns with sorted rows. With `write` 0 it only puts the length of row i in
 * starts[i + 1].
 */
export function uniteRows(
  from: i32,
  to: i32,
  aStarts: Ints,
  aColumns: Ints,
  bStarts: Ints,
  bColumns: Ints,
  write: i32,
  starts: Ints,
  columns: Ints,
): void {
  for (let i = from; i < to; i++) {
    let a = aStarts[i];
    let b = bStarts[i];
    const aEnd = aStarts[i + 1];
    const bEnd = bStarts[i + 1];
    let slot = write ? starts[i] : 0;
    for (; a < aEnd && b < bEnd; slot++) {
      const left = aColumns[a];
      const right = bColumns[b];
      if (write) columns[slot] = left < right ? left : right;
      a += left <= right ? 1 : 0;
      b += right <= left ? 1 : 0;
    }
    if (!write) {
      starts[i + 1] = slot + aEnd - a + bEnd - b;
      continue;
    }
    for (; a < aEnd; a++) columns[slot++] = aColumns[a];
    for (; b < bEnd; b++) columns[slot++] = bColumns[b];
  }
}

/**
 * Copies a matrix, and renames each row and column j to position[j]. Rows of up to 64 entries come
 * out sorted.
 */
export function permuteRows(
  from: i32,
  to: i32,
  position: Ints,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  outStarts: Ints,
  outColumns: Ints,
  outValues: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const first = outStarts[position[i]];
    for (let k = starts[i], end = starts[i + 1], used = first; k < end; k++, used++) {
      const j = position[columns[k]];
      let slot = used;
      for (; slot > first && used - first < 64 && outColumns[slot - 1] > j; slot--) {
        outColumns[slot] = outColumns[slot - 1];
        outValues[slot] = outValues[slot - 1];
      }
      outColumns[slot] = j;
      outValues[slot] = values[k];
    }
  }
}

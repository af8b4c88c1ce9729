// The product of two matrices in compressed rows (Gustavson, 1978). `slots` has an entry for each
// column of B, and may hold anything.
import type { Doubles, i32, Ints } from './types';

/** starts[i + 1] ← the number of entries in row i of A·B */
export function countProduct(
  from: i32,
  to: i32,
  aStarts: Ints,
  aColumns: Ints,
  bStarts: Ints,
  bColumns: Ints,
  width: i32,
  slots: Ints,
  starts: Ints,
): void {
  for (let j = 0; j < width; j++) slots[j] = -1;
  for (let i = from; i < to; i++) {
    let count = 0;
    for (let k = aStarts[i], end = aStarts[i + 1]; k < end; k++) {
      for (let t = bStarts[aColumns[k]], last = bStarts[aColumns[k] + 1]; t < last; t++) {
        count += slots[bColumns[t]] === i ? 0 : 1;
        slots[bColumns[t]] = i;
      }
    }
    starts[i + 1] = count;
  }
}

/** Fills rows of A·B, whose `starts` are known. They are not sorted. */
export function fillProduct(
  from: i32,
  to: i32,
  aStarts: Ints,
  aColumns: Ints,
  aValues: Doubles,
  bStarts: Ints,
  bColumns: Ints,
  bValues: Doubles,
  width: i32,
  slots: Ints,
  starts: Ints,
  columns: Ints,
  values: Doubles,
): void {
  for (let j = 0; j < width; j++) slots[j] = -1;
  for (let i = from; i < to; i++) {
    const first = starts[i];
    let used = first;
    for (let k = aStarts[i], end = aStarts[i + 1]; k < end; k++) {
      const weight = aValues[k];
      for (let t = bStarts[aColumns[k]], last = bStarts[aColumns[k] + 1]; t < last; t++) {
        const j = bColumns[t];
        if (slots[j] >= first) {
          values[slots[j]] += weight * bValues[t];
        } else {
          columns[used] = j;
          values[used] = weight * bValues[t];
          slots[j] = used++;
        }
      }
    }
  }
}

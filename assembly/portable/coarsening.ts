// The set-up of a linear hierarchy, for a matrix D − N with sorted rows.
import type { Doubles, f64, i32, Ints } from './types';

/**
 * Turns rows of A into those of D − N in place. The rows before have been turned, and so have
 * shrunk: `first` is where row `from` started.
 */
export function extractDiagonal(
  from: i32,
  to: i32,
  first: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
): void {
  for (let i = from, k = first, used = starts[from]; i < to; i++) {
    for (const end = starts[i + 1]; k < end; k++) {
      if (columns[k] === i) {
        diagonal[i] = values[k];
      } else {
        columns[used] = columns[k];
        values[used++] = -values[k];
      }
    }
    starts[i + 1] = used;
  }
}

/** 1 if an entry of these rows differs from its mirror image by more than rounding, or else 0. */
export function findAsymmetry(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
): i32 {
  for (let i = from; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      let low = starts[columns[k]];
      let high = starts[columns[k] + 1] - 1;
      while (low < high) {
        const middle = (low + high) >> 1;
        if (columns[middle] < i) low = middle + 1;
        else high = middle;
      }
      if (low > high || columns[low] !== i) return 1;
      if (Math.abs(values[low] - values[k]) > 1e-10 * Math.abs(values[k])) return 1;
    }
  }
  return 0;
}

/**
 * Counts the couplings that are positive and at least `threshold` times the largest of their row.
 * If `filling` is 1 it also copies them.
 */
export function selectStrong(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  threshold: f64,
  filling: i32,
  outStarts: Ints,
  outColumns: Ints,
  outValues: Doubles,
): i32 {
  let slot = 0;
  for (let i = from; i < to; i++) {
    const end = starts[i + 1];
    let largest: f64 = 0;
    for (let k = starts[i]; k < end; k++) if (values[k] > largest) largest = values[k];
    for (let k = starts[i]; k < end; k++) {
      if (!(values[k] > 0 && values[k] >= threshold * largest)) continue;
      if (filling) {
        outColumns[slot] = columns[k];
        outValues[slot] = values[k];
      }
      slot++;
    }
    if (filling) outStarts[i + 1] = slot;
  }
  return slot;
}

/** Shell's sort, which on the usual short list is insertion. */
function sortList(list: Ints, count: i32): void {
  let gap = 1;
  while (12 * gap < count) gap = 4 * gap + 1;
  for (; gap > 0; gap >>= 2) {
    for (let k = gap; k < count; k++) {
      const item = list[k];
      let hole = k;
      for (; hole >= gap && list[hole - gap] > item; hole -= gap) list[hole] = list[hole - gap];
      list[hole] = item;
    }
  }
}

/**
 * Rows of R·(D − N)·P, split in the same way, with the length of row c in lengths[c + 1]. A row of
 * R·A is formed in scratch and used at once, so that matrix is never stored. Stops before the
 * output passes `capacity`, and returns the row that is next. `stamps` and `sums` arrive as zeros,
 * with an entry for each of the `size` fine points and then each coarse one.
 */
export function galerkinRows(
  from: i32,
  to: i32,
  rStarts: Ints,
  rColumns: Ints,
  rValues: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  pStarts: Ints,
  pColumns: Ints,
  pValues: Doubles,
  size: i32,
  stamps: Ints,
  sums: Doubles,
  fine: Ints,
  coarse: Ints,
  capacity: i32,
  lengths: Ints,
  outDiagonal: Doubles,
  outColumns: Ints,
  outValues: Doubles,
): i32 {
  let used = 0;
  for (let c = from; c < to; c++) {
    const stamp = c + 1;
    let reached = 0;
    for (let t = rStarts[c], last = rStarts[c + 1]; t < last; t++) {
      const i = rColumns[t];
      const weight = rValues[t];
      fine[reached] = i;
      reached += stamps[i] === stamp ? 0 : 1;
      stamps[i] = stamp;
      sums[i] -= weight * diagonal[i];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const j = columns[k];
        fine[reached] = j;
        reached += stamps[j] === stamp ? 0 : 1;
        stamps[j] = stamp;
        sums[j] += weight * values[k];
      }
    }
    let count = 0;
    stamps[size + c] = stamp;
    for (let t = 0; t < reached; t++) {
      const i = fine[t];
      const weight = sums[i];
      sums[i] = 0;
      stamps[i] = 0;
      for (let k = pStarts[i], end = pStarts[i + 1]; k < end; k++) {
        const j = size + pColumns[k];
        coarse[count] = j;
        count += stamps[j] === stamp ? 0 : 1;
        stamps[j] = stamp;
        sums[j] += weight * pValues[k];
      }
    }
    const own = -sums[size + c];
    sums[size + c] = 0;
    const fits = used + count <= capacity;
    const first = used;
    sortList(coarse, count);
    for (let t = 0; t < count; t++) {
      const j = coarse[t];
      if (fits && sums[j] !== 0) {
        outColumns[used] = j - size;
        outValues[used++] = sums[j];
      }
      sums[j] = 0;
      stamps[j] = 0;
    }
    if (!fits) return c;
    outDiagonal[c] = own;
    lengths[c + 1] = used - first;
  }
  return to;
}

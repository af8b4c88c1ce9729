// Incomplete factorisations D − N ≈ (I − L)·P·(I − U). `inverse` receives 1 / P.
import { heapPop, heapPush } from './heap';
import { addRow } from './row';
import type { Doubles, f64, i32, Ints } from './types';

const SMALLEST_PIVOT = 1e-14;

/** Keeps a pivot away from zero, relative to the size of its row. */
function safePivot(pivot: f64, rowSize: f64): f64 {
  const least = rowSize > 0 ? SMALLEST_PIVOT * rowSize : 1;
  return Math.abs(pivot) >= least ? pivot : least;
}

/**
 * ILU(0) in place: L and U arrive as the two sorted triangles of N. `row` is scratch of one
 * entry a column. Updates outside the pattern land in it too, and are never read.
 */
export function ilu0(
  rows: i32,
  diagonal: Doubles,
  lStarts: Ints,
  lColumns: Ints,
  lValues: Doubles,
  uStarts: Ints,
  uColumns: Ints,
  uValues: Doubles,
  inverse: Doubles,
  row: Doubles,
): void {
  for (let i = 0; i < rows; i++) {
    const lEnd = lStarts[i + 1];
    const uEnd = uStarts[i + 1];
    let size = Math.abs(diagonal[i]);
    for (let k = lStarts[i]; k < lEnd; k++) row[lColumns[k]] = lValues[k];
    for (let k = uStarts[i]; k < uEnd; k++) size += Math.abs((row[uColumns[k]] = uValues[k]));
    row[i] = -diagonal[i];
    for (let k = lStarts[i]; k < lEnd; k++) {
      const pivot = lColumns[k];
      const entry = row[pivot];
      lValues[k] = entry * inverse[pivot];
      for (let t = uStarts[pivot], end = uStarts[pivot + 1]; t < end; t++) {
        row[uColumns[t]] += entry * uValues[t];
      }
    }
    const scale = (inverse[i] = 1 / safePivot(-row[i], size));
    for (let k = uStarts[i]; k < uEnd; k++) uValues[k] = scale * row[uColumns[k]];
  }
}

/** Moves the `keep` columns with the largest |row[column]| to the front of list[0 … count). */
function selectLargest(list: Ints, count: i32, keep: i32, row: Doubles): void {
  let low = 0;
  let high = count - 1;
  while (low < high && keep <= high) {
    const split = Math.abs(row[list[(low + high) >> 1]]);
    let a = low;
    let b = high;
    while (a <= b) {
      while (Math.abs(row[list[a]]) > split) a++;
      while (Math.abs(row[list[b]]) < split) b--;
      if (a > b) break;
      const moved = list[a];
      list[a++] = list[b];
      list[b--] = moved;
    }
    if (keep <= b) high = b;
    else if (keep >= a) low = a;
    else return;
  }
}

/**
 * Rows `from` to `to` of ILUT with column pivoting (Saad, 1994). Entries below `drop` times the
 * row's 1-norm go, and each triangle keeps `fill` a row. Columns are exchanged when the pivot is
 * under `pivoting` times the row's largest entry, and `order` and `position` record that.
 * L's columns are positions; U's are those of N. `seen` arrives as zeros.
 */
export function ilut(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
  drop: f64,
  fill: i32,
  pivoting: f64,
  lStarts: Ints,
  lColumns: Ints,
  lValues: Doubles,
  uStarts: Ints,
  uColumns: Ints,
  uValues: Doubles,
  inverse: Doubles,
  order: Ints,
  position: Ints,
  row: Doubles,
  seen: Ints,
  heap: Ints,
  left: Ints,
  right: Ints,
): void {
  for (let i = from; i < to; i++) {
    let waiting = 0;
    let lefts = 0;
    let rights = 0;
    let size: f64 = 0;
    row[order[i]] = 0;
    for (let k = starts[i], end = starts[i + 1]; k <= end; k++) {
      const j = k < end ? columns[k] : i;
      size += Math.abs((row[j] = k < end ? values[k] : -diagonal[i]));
      seen[j] = i + 1;
      if (position[j] < i) heapPush(heap, waiting++, position[j]);
      else if (position[j] > i) right[rights++] = j;
    }
    seen[order[i]] = i + 1;

    const threshold = drop * size;
    while (waiting > 0) {
      const pivot = heapPop(heap, waiting--);
      const entry = row[order[pivot]];
      if (Math.abs(entry) <= threshold) continue;
      left[lefts++] = order[pivot];
      for (let t = uStarts[pivot], end = uStarts[pivot + 1]; t < end; t++) {
        const j = uColumns[t];
        if (seen[j] !== i + 1) {
          seen[j] = i + 1;
          row[j] = 0;
          if (position[j] < i) heapPush(heap, waiting++, position[j]);
          else right[rights++] = j;
        }
        row[j] += entry * uValues[t];
      }
    }

    let largest = 0;
    for (let k = 1; k < rights; k++) {
      if (Math.abs(row[right[k]]) > Math.abs(row[right[largest]])) largest = k;
    }
    const current = order[i];
    if (rights > 0 && pivoting * Math.abs(row[right[largest]]) > Math.abs(row[current])) {
      const chosen = right[largest];
      right[largest] = current;
      order[position[chosen]] = current;
      position[current] = position[chosen];
      order[i] = chosen;
      position[chosen] = i;
    }
    const scale = (inverse[i] = 1 / safePivot(-row[order[i]], size));

    selectLargest(left, lefts, fill, row);
    let slot = lStarts[i];
    for (let k = 0; k < Math.min(lefts, fill); k++) {
      const pivot = (lColumns[slot] = position[left[k]]);
      lValues[slot++] = row[left[k]] * inverse[pivot];
    }
    lStarts[i + 1] = slot;

    selectLargest(right, rights, fill, row);
    slot = uStarts[i];
    for (let k = 0; k < Math.min(rights, fill); k++) {
      const j = right[k];
      if (Math.abs(row[j]) <= threshold) continue;
      uColumns[slot] = j;
      uValues[slot++] = scale * row[j];
    }
    uStarts[i + 1] = slot;
  }
}

/** x ← (I − L)⁻¹·b, for strictly lower L */
export function solveLower(
  rows: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  for (let i = 0; i < rows; i++) {
    const sum = addRow(b[i], i, starts, columns, values, x);
    x[i] = sum;
  }
}

/** x ← (I − U)⁻¹·D⁻¹·x, for strictly upper U */
export function solveUpper(
  rows: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  x: Doubles,
): void {
  // The entry nearest the diagonal waits for the row just solved, so it is added last.
  for (let i = rows - 1; i >= 0; i--) {
    let sum = inverse[i] * x[i];
    for (let k = starts[i + 1] - 1, first = starts[i]; k >= first; k--)
      sum += values[k] * x[columns[k]];
    x[i] = sum;
  }
}

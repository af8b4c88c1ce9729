// Brings entries into canonical form: sorted rows, repeats added up, and no zeros.
import { type Csr, emptyCsr, transpose, trimmed } from './csr';
import { checkSize } from './limits';

/** Longer rows than this are not worth sorting by insertion. */
const SHORT_ROW = 32;

/** Sorts short rows in place, keeping repeats in order. False if a long row is out of order. */
function sortShortRows({ rows, starts, columns, values }: Csr): boolean {
  for (let i = 0; i < rows; i++) {
    const first = starts[i];
    const end = starts[i + 1];
    for (let k = first + 1; k < end; k++) {
      const column = columns[k];
      if (columns[k - 1] <= column) continue;
      if (end - first > SHORT_ROW) return false;
      const value = values[k];
      let hole = k;
      for (; hole > first && columns[hole - 1] > column; hole--) {
        columns[hole] = columns[hole - 1];
        values[hole] = values[hole - 1];
      }
      columns[hole] = column;
      values[hole] = value;
    }
  }
  return true;
}

function isCanonical({ rows, starts, columns, values }: Csr): boolean {
  for (let i = 0, k = 0; i < rows; i++) {
    for (let last = -1, end = starts[i + 1]; k < end; last = columns[k++]) {
      if (columns[k] <= last || values[k] === 0) return false;
    }
  }
  return true;
}

/** Canonical form. It may reuse the arrays of `matrix`. */
export function canonical(matrix: Csr): Csr {
  if (isCanonical(matrix)) return trimmed(matrix);
  const sorted = sortShortRows(matrix) ? matrix : transpose(transpose(matrix));
  const { rows, starts, columns, values } = sorted;
  for (let i = 0, k = 0, slot = 0; i < rows; i++) {
    for (const end = starts[i + 1]; k < end;) {
      const column = columns[k];
      let value = values[k++];
      while (k < end && columns[k] === column) value += values[k++];
      if (value === 0) continue;
      columns[slot] = column;
      values[slot++] = value;
    }
    starts[i + 1] = slot;
  }
  return trimmed(sorted);
}

/** The canonical matrix of triplets whose indices are known to be in range. */
export function fromTriplets(
  rows: number,
  width: number,
  row: Int32Array,
  column: Int32Array,
  value: Float64Array,
): Csr {
  const out = emptyCsr(rows, width, row.length);
  const { starts, columns, values } = out;
  for (let k = 0; k < row.length; k++) starts[row[k] + 1]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const cursor = starts.slice();
  for (let k = 0; k < row.length; k++) {
    const slot = cursor[row[k]]++;
    columns[slot] = column[k];
    values[slot] = value[k];
  }
  return canonical(out);
}

/** Where each row starts, unless the list goes back to an earlier row. */
function startsIfSorted(row: Int32Array, rows: number): Int32Array | undefined {
  const starts = new Int32Array(rows + 1);
  let i = 0;
  for (let k = 0; k < row.length; k++) {
    if (row[k] < i) return undefined;
    while (i < row[k]) starts[++i] = k;
  }
  return starts.fill(row.length, i + 1);
}

/** A copy with twice the room. */
export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** Collects entries in any order. */
export class TripletList {
  private length = 0;
  private row: Int32Array;
  private column: Int32Array;
  private value: Float64Array;

  constructor(expected: number = 0) {
    const capacity = Math.max(expected, 8);
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
  }

  add(row: number, column: number, value: number): void {
    if (this.length === this.row.length) {
      checkSize('The matrix has at least', 0, this.length + 1);
      this.row = doubled(this.row);
      this.column = doubled(this.column);
      this.value = doubled(this.value);
    }
    this.row[this.length] = row;
    this.column[this.length] = column;
    this.value[this.length++] = value;
  }

  toCsr(rows: number, width: number = rows): Csr {
    const { row, column, value, length } = this;
    return fromTriplets(rows, width, row.subarray(0, length), column, value);
  }

  /** `toCsr` as the last use of the list, whose arrays it takes over if the rows came in order. */
  intoCsr(rows: number, width: number = rows): Csr {
    const starts = startsIfSorted(this.row.subarray(0, this.length), rows);
    if (!starts) return this.toCsr(rows, width);
    return canonical({ rows, width, starts, columns: this.column, values: this.value });
  }
}

// The two commonest inputs, checked and copied in one pass where the general reader takes four or
// more. Anything unusual is left to that reader, which also words the errors.
import { type Csr, emptyCsr, trimmed } from '../matrix/csr';
import type { CsrInput, MatrixInput } from '../matrix/input';
import { MOST_ENTRIES, MOST_ROWS } from '../matrix/limits';
import type { Rows } from './rows';

/** A row that needs more moves than these to sort is left to the general reader. */
const MOVES_AN_ENTRY = 32;

function emptyRows(size: number, capacity: number): Rows {
  const [diagonal, exit] = [new Float64Array(size), new Float64Array(size)];
  return { rates: emptyCsr(size, size, capacity), diagonal, exit };
}

function endRow({ rates, diagonal, exit }: Rows, i: number, slot: number, sum: number): boolean {
  rates.starts[i + 1] = slot;
  exit[i] = sum;
  return Number.isFinite(sum + diagonal[i]);
}

// Adding 0 to a diagonal entry turns −0 into 0, as the general reader does.
function takeDenseRow(out: Rows, i: number, row: unknown[]): boolean {
  const { starts, columns, values } = out.rates;
  let slot = starts[i];
  let sum = 0;
  for (let j = 0; j < row.length; j++) {
    const value = row[j];
    if (typeof value !== 'number') return false;
    if (j === i) out.diagonal[i] = value + 0;
    else if (value > 0) {
      columns[slot] = j;
      values[slot++] = value;
      sum += value;
    } else if (value !== 0) return false;
  }
  return endRow(out, i, slot, sum);
}

function fromArrays(input: unknown[]): Rows | undefined {
  const size = input.length;
  if (size === 0 || size * size > MOST_ENTRIES) return undefined;
  for (const row of input) if (!Array.isArray(row) || row.length !== size) return undefined;
  const out = emptyRows(size, size * (size - 1));
  for (let i = 0; i < size; i++) if (!takeDenseRow(out, i, input[i] as unknown[])) return undefined;
  return out;
}

/** Sorts the entries `first` … `end` by column. False if a column repeats, or sorting would take long. */
function sortRow({ columns, values }: Csr, first: number, end: number): boolean {
  // SciPy's products leave their rows in reverse.
  for (
    let a = first, b = end - 1, isReversed = columns[a] > columns[b];
    isReversed && a < b;
    a++, b--
  ) {
    const column = columns[a];
    const value = values[a];
    columns[a] = columns[b];
    values[a] = values[b];
    columns[b] = column;
    values[b] = value;
  }
  for (let k = first + 1, moves = MOVES_AN_ENTRY * (end - first); k < end; k++) {
    const column = columns[k];
    if (column > columns[k - 1]) continue;
    const value = values[k];
    let slot = k;
    for (; slot > first && columns[slot - 1] > column; slot--, moves--) {
      columns[slot] = columns[slot - 1];
      values[slot] = values[slot - 1];
    }
    if (moves < 0 || (slot > first && columns[slot - 1] === column)) return false;
    columns[slot] = column;
    values[slot] = value;
  }
  return true;
}

/** Rows `from` to `to`, if they have no repeats. */
function takeSparseRows(
  out: Rows,
  from: number,
  to: number,
  indptr: Int32Array,
  indices: Int32Array,
  data: Float64Array,
): boolean {
  const { diagonal, exit, rates } = out;
  const { rows, starts, columns, values } = rates;
  for (let i = from, k = indptr[from], slot = starts[from]; i < to; i++) {
    const end = indptr[i + 1];
    if (end < k || end > data.length) return false;
    let sum = 0;
    let own = NaN;
    let isSorted = true;
    for (let last = -1; k < end; k++) {
      const j = indices[k];
      const value = data[k];
      if (j >>> 0 >= rows) return false;
      if (j === i) {
        if (own === own || value !== value) return false;
        own = value;
      } else if (value > 0) {
        if (j <= last) isSorted = false;
        columns[slot] = last = j;
        values[slot++] = value;
        sum += value;
      } else if (value !== 0) return false;
    }
    if (!isSorted) {
      if (!sortRow(rates, starts[i], slot)) return false;
      // The sum must not depend on the order in which a row was given.
      sum = 0;
      for (let t = starts[i]; t < slot; t++) sum += values[t];
    }
    starts[i + 1] = slot;
    exit[i] = sum;
    if (!Number.isFinite(sum + (diagonal[i] = own || 0))) return false;
  }
  return true;
}

/** The engine compiles a function that is called often better than one long loop. */
const ROWS_A_CALL = 256;

function fromCompressed({ shape, indptr, indices, data }: CsrInput): Rows | undefined {
  const typed =
    indptr instanceof Int32Array && indices instanceof Int32Array && data instanceof Float64Array;
  if (!typed || !Array.isArray(shape) || shape.length !== 2) return undefined;
  const size = indptr.length - 1;
  const square = size > 0 && shape[0] === size && shape[1] === size;
  const whole = indptr[0] === 0 && indptr[size] === data.length && indices.length === data.length;
  if (!square || !whole || size > MOST_ROWS || data.length > MOST_ENTRIES) return undefined;
  const out = emptyRows(size, data.length);
  for (let i = 0; i < size; i += ROWS_A_CALL) {
    if (!takeSparseRows(out, i, Math.min(i + ROWS_A_CALL, size), indptr, indices, data))
      return undefined;
  }
  return out;
}

/** What `separateDiagonal` makes of plain rows, or of CSR in typed arrays. */
export function readInOnePass(input: MatrixInput): Rows | undefined {
  const out = Array.isArray(input) ? fromArrays(input) : fromCompressed(Object(input));
  return out && { rates: trimmed(out.rates), diagonal: out.diagonal, exit: out.exit };
}

// The small matrices that links share, in the layout of assembly/portable/link-table.ts.
import type { Entries } from './entries';

export interface PackedTails {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly valueLows: Float64Array;
}

/** What `add` returns for a matrix without entries. */
export const EMPTY = -2;

export class Tails {
  /** The most entries in one row. */
  longestRow = 1;
  /** The entries so far, padding included. */
  length = 0;
  private readonly starts: number[] = [];
  private readonly waiting: [tail: number, rows: number, summands: readonly Entries[]][] = [];

  /** With `outgoing` false, each matrix is stored transposed. */
  constructor(private readonly outgoing: boolean) {}

  /** Adds the sum of some matrices, which has `rows` rows as stored, and returns its place. */
  add(rows: number, summands: readonly Entries[]): number {
    if (summands.every(({ length }) => length === 0)) return EMPTY;
    const counts = new Int32Array(rows + 3);
    for (const { length, row, column } of summands) {
      const own = this.outgoing ? row : column;
      for (let k = 0; k < length; k++) counts[own[k]]++;
    }
    const tail = this.starts.length;
    this.starts.push(this.length);
    for (let i = 0; i < rows; i += 4) {
      const longest = Math.max(counts[i], counts[i + 1], counts[i + 2], counts[i + 3]);
      this.longestRow = Math.max(this.longestRow, longest);
      this.starts.push((this.length += 4 * longest));
    }
    this.waiting.push([tail, rows, summands]);
    return tail;
  }

  pack(): PackedTails {
    const starts = Int32Array.from(this.starts);
    const columns = new Int32Array(this.length);
    const values = new Float64Array(this.length);
    const valueLows = new Float64Array(this.length);
    for (const [tail, rows, summands] of this.waiting) {
      const cursors = new Int32Array(rows).map((_, i) => starts[tail + (i >> 2)] + (i & 3));
      for (const { length, row, column, high, low } of summands) {
        const [own, other] = this.outgoing ? [row, column] : [column, row];
        for (let k = 0; k < length; k++) {
          const slot = cursors[own[k]];
          cursors[own[k]] += 4;
          columns[slot] = other[k];
          values[slot] = high[k];
          valueLows[slot] = low[k];
        }
      }
    }
    return { starts, columns, values, valueLows };
  }
}

import { InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import { canonical, doubled } from '../../matrix/assemble';
import { type Csr, emptyCsr } from '../../matrix/csr';
import { checkSize, MOST_ROWS } from '../../matrix/limits';

export const DEFAULT_MAX_STATES = 10_000_000;
const LARGEST_BLOCK = 1 << 20;

/** The error of a search that found more than `limit` states, the last of them `example`. */
export function tooManyStates(limit: number, example: string, most = MOST_ROWS): InputError {
  const problem = `More than ${count(limit)} states can be reached, such as ${example}.`;
  const raise = limit < most ? `, or raise \`maxStates\` to at most ${count(most)}` : '';
  return new InputError('TOO_LARGE', problem, `Bound whatever keeps growing${raise}.`);
}

/** The entries of whole rows, with room for more. */
export interface Block {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  used: number;
}

/** Rows up to this length are sorted as they are moved. */
const SHORT_ROW = 64;
const ROWS_AT_ONCE = 64;

/** Moves rows to their places in a matrix, and renames their columns. */
class Scatter {
  /** False once a row is out of order, or has a repeat or a zero. */
  isCanonical = true;
  private row = 0;
  private readonly firsts = new Int32Array(ROWS_AT_ONCE);

  constructor(
    private readonly lengths: Int32Array,
    private readonly rank: Int32Array,
    private readonly out: Csr,
  ) {}

  /** Moves the next few rows, which start at the entry `start` of a block. Returns where they end. */
  move({ columns: targets, values: weights, used }: Block, start: number): number {
    const { lengths, rank, row, firsts } = this;
    const { starts, columns, values } = this.out;
    let rows = 0;
    let end = start;
    while (rows < ROWS_AT_ONCE && end < used) end += lengths[row + rows++];
    // These loops have no branches, so their many misses of the cache overlap.
    for (let r = 0; r < rows; r++) firsts[r] = starts[rank[row + r]];
    for (let r = 0; r < rows; r++) values[firsts[r]] = columns[firsts[r]] = 0;
    for (let k = start; k < end; k++) targets[k] = rank[targets[k]];
    for (let r = 0, k = start; r < rows; r++) {
      const first = firsts[r];
      const length = lengths[row + r];
      const isShort = length <= SHORT_ROW;
      for (let slot = first, last = first + length; slot < last; k++, slot++) {
        const column = targets[k];
        let hole = slot;
        for (; hole > first && columns[hole - 1] >= column; hole--) {
          if (!isShort || columns[hole - 1] === column) {
            this.isCanonical = false;
            break;
          }
          columns[hole] = columns[hole - 1];
          values[hole] = values[hole - 1];
        }
        columns[hole] = column;
        if ((values[hole] = weights[k]) === 0) this.isCanonical = false;
      }
    }
    this.row += rows;
    return end;
  }
}

/** Collects the rows of a matrix in order, in blocks, so that growing never copies them. */
export class RowList {
  private readonly blocks: Block[] = [];
  private closed = 0;
  private lengths = new Int32Array(16);
  private rows = 0;

  /** A block with room for `entries` more, which the caller adds. */
  reserve(entries: number): Block {
    const last = this.blocks.at(-1);
    if (last && last.used + entries <= last.columns.length) return last;
    this.closed += last?.used ?? 0;
    checkSize('The chain has at least', 0, this.closed + entries);
    const capacity = Math.max(entries, Math.min(this.closed + 256, LARGEST_BLOCK));
    const [columns, values] = [new Int32Array(capacity), new Float64Array(capacity)];
    const block = { columns, values, used: 0 };
    this.blocks.push(block);
    return block;
  }

  /** Says how many entries the next row has, which is at least one. */
  addRow(length: number): void {
    if (this.rows === this.lengths.length) this.lengths = doubled(this.lengths);
    this.lengths[this.rows++] = length;
  }

  /** The square matrix in which state i has become state `rank[i]`. It empties the list. */
  toCsr(rank: Int32Array): Csr {
    const { blocks, lengths } = this;
    const size = rank.length;
    const out = emptyCsr(size, size, this.closed + (blocks.at(-1)?.used ?? 0));
    const { starts } = out;
    for (let i = 0; i < size; i++) starts[rank[i] + 1] = lengths[i];
    for (let i = 0; i < size; i++) starts[i + 1] += starts[i];
    const scatter = new Scatter(lengths, rank, out);
    for (let block = blocks.shift(); block; block = blocks.shift()) {
      for (let k = 0; k < block.used;) k = scatter.move(block, k);
    }
    return scatter.isCanonical ? out : canonical(out);
  }
}

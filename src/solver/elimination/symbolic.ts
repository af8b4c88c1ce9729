import {
  BORDER_SIZE,
  BORDER_START,
  CHILD,
  FACTOR_START,
  FIELDS,
  FIRST,
  PIVOTS,
  SIBLING,
} from '../../../assembly/portable/front-table';
import type { Pattern } from '../../matrix/csr';
import type { Ordering } from '../../matrix/ordering/ordering';
import { storedEntries } from '../../runtime/front-sizes';
import { frontFlops, type Structure } from './plan';

/** The borders of all fronts, one after another. */
class Borders {
  list: Int32Array;
  used = 0;
  /** The end of the last front whose border took each position. */
  private readonly taken: Int32Array;

  constructor(size: number) {
    this.list = new Int32Array(12 * size);
    this.taken = new Int32Array(size);
  }

  makeRoom(): void {
    if (this.used + this.taken.length <= this.list.length) return;
    const larger = new Int32Array(2 * this.list.length);
    larger.set(this.list);
    this.list = larger;
  }

  /** Adds a position to the border of the front whose pivots end at `end`, if it belongs there. */
  offer(position: number, end: number): void {
    if (position < end || this.taken[position] === end) return;
    this.taken[position] = end;
    this.list[this.used++] = position;
  }
}

/** Finds the border of each front. Gives up once the elimination would pass `mostFlops`. */
export function analyse(
  { rows, starts, columns }: Pattern,
  { order, ends, below }: Ordering,
  mostFlops: number,
): Structure | undefined {
  const position = new Int32Array(rows);
  for (let k = 0; k < rows; k++) position[order[k]] = k;
  let fronts = 0;
  for (let first = 0; first < rows - 1; first = ends[first]) fronts++;
  const table = new Int32Array(fronts * FIELDS);
  const borders = new Borders(rows);
  /** The records of the fronts that have no parent yet. */
  const orphans: number[] = [];
  let [entries, widest, flops] = [0, 0, 0];
  for (let first = 0, record = 0; first < rows - 1; first = ends[first], record += FIELDS) {
    const end = ends[first];
    const start = borders.used;
    borders.makeRoom();
    table[record + CHILD] = table[record + SIBLING] = -1;
    while (orphans.length > 0 && table[orphans[orphans.length - 1] + FIRST] >= below[first]) {
      const child = orphans.pop() as number;
      table[child + SIBLING] = table[record + CHILD];
      table[record + CHILD] = child / FIELDS;
      for (
        let b = table[child + BORDER_START], last = b + table[child + BORDER_SIZE];
        b < last;
        b++
      )
        borders.offer(borders.list[b], end);
    }
    for (let k = first; k < end; k++) {
      for (let t = starts[order[k]], last = starts[order[k] + 1]; t < last; t++)
        borders.offer(position[columns[t]], end);
    }
    const pivots = end - first;
    const borderSize = borders.used - start;
    table[record + FIRST] = first;
    table[record + PIVOTS] = pivots;
    table[record + BORDER_START] = start;
    table[record + BORDER_SIZE] = borderSize;
    table[record + FACTOR_START] = entries;
    orphans.push(record);
    entries += storedEntries(pivots, borderSize);
    widest = Math.max(widest, pivots + borderSize);
    flops += frontFlops(pivots + borderSize, pivots);
    if (flops + frontFlops(borderSize, borderSize) > mostFlops) return undefined;
  }
  const list = borders.list.subarray(0, borders.used);
  return { order: order.slice(), table, borders: list, entries, widest, flops };
}

// The twins of assembly/simd/sojourn.ts.
import type { Doubles, Ints } from '../arrays';
import { addPanelProduct } from './dense';

/** y ← y + a·x, in the `width` entries from each offset on. */
function addMultiple(width: number, a: number, x: Doubles, i: number, y: Doubles, j: number): void {
  for (const end = i + width; i < end; i++, j++) y[j] += a * x[i];
}

/**
 * Replaces the rates among `size` states by the mean time spent in each before one of the `exits`
 * is taken. The diagonal is not read, and `exits` is overwritten. Returns 0 if some state has no
 * way out, and otherwise 1.
 */
export function invertRates(size: number, a: Doubles, stride: number, exits: Doubles): number {
  for (let k = 0, row = 0; k < size; k++, row += stride) {
    let pivot = exits[k];
    for (let j = k + 1; j < size; j++) pivot += a[row + j];
    if (!(pivot > 0)) return 0;
    a[row + k] = 1;
    for (let j = 0; j < size; j++) a[row + j] /= pivot;
    const leaving = exits[k] / pivot;
    for (let i = 0, other = 0; i < size; i++, other += stride) {
      const rate = a[other + k];
      if (i === k || rate === 0) continue;
      a[other + k] = 0;
      addMultiple(size, rate, a, row, a, other);
      if (i > k) exits[i] += rate * leaving;
    }
  }
  return 1;
}

/** Moves the first `width` columns of A, a multiple of 4, to B, and leaves zeros. */
export function moveColumns(
  from: number,
  to: number,
  a: Doubles,
  aStride: number,
  width: number,
  b: Doubles,
  bStride: number,
): void {
  for (let i = from; i < to; i++) {
    for (let j = 0; j < width; j++) {
      b[i * bStride + j] = a[i * aStride + j];
      a[i * aStride + j] = 0;
    }
  }
}

/**
 * One step of block Gauss–Jordan elimination, with `depth` pivots from column `first` on. Their
 * columns are multiplied by the packed `inverse`, and then add their product with the packed pivot
 * rows in `panel` to the other columns. `left` has a row of scratch for each of A, `depth` padded.
 */
export function passThroughPivots(
  from: number,
  to: number,
  a: Doubles,
  stride: number,
  first: number,
  depth: number,
  inverse: Doubles,
  panel: Doubles,
  left: Doubles,
): void {
  const width = (depth + 3) & ~3;
  const end = first + width;
  const own = a.subarray(first);
  moveColumns(from, to, own, stride, width, left, width);
  addPanelProduct(from, to, left, width, inverse, depth, width, own, stride);
  addPanelProduct(from, to, own, stride, panel, depth, first, a, stride);
  addPanelProduct(
    from,
    to,
    own,
    stride,
    panel.subarray(end * depth),
    depth,
    stride - end,
    a.subarray(end),
    stride,
  );
}

/** C ← C + A·B, for A in compressed rows. B and C have the same stride. */
export function addSparseTimesDense(
  from: number,
  to: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  b: Doubles,
  stride: number,
  c: Doubles,
): void {
  for (let i = from; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++)
      addMultiple(stride, values[k], b, columns[k] * stride, c, i * stride);
  }
}

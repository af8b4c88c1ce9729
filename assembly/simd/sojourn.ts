// The pieces of a subtraction-free Gauss–Jordan inversion, and a product with a sparse block.
import { addPanelProduct } from './dense';
import { Doubles, Ints, addProduct, at, int, pair, set, setPair, tail } from './memory';

/** y ← y + a·x, for a `width` that is a multiple of 4. */
@inline
function addMultiple(width: i32, a: f64, x: Doubles, y: Doubles): void {
  const aa = f64x2.splat(a);
  for (const end = tail(x, width); x < end; x += 32, y += 32) {
    v128.store(y, addProduct(v128.load(y), aa, v128.load(x)));
    v128.store(y, addProduct(v128.load(y, 16), aa, v128.load(x, 16)), 16);
  }
}

/**
 * Replaces the rates among `size` states by the mean time spent in each before one of the `exits`
 * is taken. The diagonal is not read, and `exits` is overwritten. Returns 0 if some state has no
 * way out, and otherwise 1.
 */
export function invertRates(size: i32, a: Doubles, stride: i32, exits: Doubles): i32 {
  const width = (size + 3) & ~3;
  for (let k = 0; k < size; k++) {
    const row = tail(a, k * stride);
    let pivot = at(exits, k);
    for (let j = k + 1; j < size; j++) pivot += at(row, j);
    if (!(pivot > 0)) return 0;
    set(row, k, 1);
    const pivots = f64x2.splat(pivot);
    for (let j = 0; j < width; j += 2) setPair(row, j, f64x2.div(pair(row, j), pivots));
    const leaving = at(exits, k) / pivot;
    for (let i = 0; i < size; i++) {
      const other = tail(a, i * stride);
      const rate = at(other, k);
      if (i == k || rate == 0) continue;
      set(other, k, 0);
      addMultiple(width, rate, row, other);
      if (i > k) set(exits, i, at(exits, i) + rate * leaving);
    }
  }
  return 1;
}

/** Moves the first `width` columns of A, a multiple of 4, to B, and leaves zeros. */
export function moveColumns(
  from: i32, to: i32, a: Doubles, aStride: i32, width: i32, b: Doubles, bStride: i32,
): void {
  for (let i = from; i < to; i++) {
    const source = tail(a, i * aStride);
    const target = tail(b, i * bStride);
    for (let j = 0; j < width; j += 2) {
      setPair(target, j, pair(source, j));
      setPair(source, j, f64x2.splat(0));
    }
  }
}

/**
 * One step of block Gauss–Jordan elimination, with `depth` pivots from column `first` on. Their
 * columns are multiplied by the packed `inverse`, and then add their product with the packed pivot
 * rows in `panel` to the other columns. `left` has a row of scratch for each of A, `depth` padded.
 */
export function passThroughPivots(
  from: i32, to: i32, a: Doubles, stride: i32, first: i32, depth: i32,
  inverse: Doubles, panel: Doubles, left: Doubles,
): void {
  const width = (depth + 3) & ~3;
  const end = first + width;
  const own = tail(a, first);
  for (let i = from; i < to; i += 4) {
    moveColumns(i, i + 4, own, stride, width, left, width);
    addPanelProduct(i, i + 4, left, width, inverse, depth, width, own, stride);
    addPanelProduct(i, i + 4, own, stride, panel, depth, first, a, stride);
    addPanelProduct(i, i + 4, own, stride, tail(panel, end * depth), depth, stride - end, tail(a, end), stride);
  }
}

/** C ← C + A·B, for A in compressed rows. B and C have the same stride. */
export function addSparseTimesDense(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles,
  b: Doubles, stride: i32, c: Doubles,
): void {
  for (let i = from; i < to; i++) {
    for (let k = int(starts, i), end = int(starts, i + 1); k < end; k++)
      addMultiple(stride, at(values, k), tail(b, int(columns, k) * stride), tail(c, i * stride));
  }
}

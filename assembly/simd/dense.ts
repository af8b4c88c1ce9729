// Dense matrices, row by row. A `stride` is the distance between rows, and a multiple of 4.
import { Doubles, addProduct, at, pair, set, setPair, tail } from './memory';
import { dot } from './vector';

/** Copies columns `from` to `to` of the first `depth` rows of B into strips of four columns. */
export function packColumns(
  from: i32, to: i32, b: Doubles, stride: i32, depth: i32, panel: Doubles,
): void {
  for (let k = 0; k < depth; k++) {
    const row = tail(b, k * stride);
    for (let j = from; j < to; j += 4) {
      setPair(panel, j * depth + 4 * k, pair(row, j));
      setPair(panel, j * depth + 4 * k + 2, pair(row, j + 2));
    }
  }
}

/** C ← C + A·B, for the depth×width matrix B in `panel`. `from`, `to` and `width` are multiples of 4. */
export function addPanelProduct(
  from: i32, to: i32, a: Doubles, aStride: i32, panel: Doubles, depth: i32, width: i32,
  c: Doubles, cStride: i32,
): void {
  const down = (<usize>aStride) << 3;
  for (let i = from; i < to; i += 4) {
    let packed = panel;
    for (let j = 0; j < width; j += 4) {
      let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
      let upper = tail(a, i * aStride);
      let lower = upper + 2 * down;
      for (const end = tail(packed, 4 * depth); packed < end; packed += 32, upper += 8, lower += 8) {
        const left = v128.load(packed);
        const right = v128.load(packed, 16);
        let entry = v128.load64_splat(upper);
        a0 = addProduct(a0, entry, left);
        b0 = addProduct(b0, entry, right);
        entry = v128.load64_splat(upper + down);
        a1 = addProduct(a1, entry, left);
        b1 = addProduct(b1, entry, right);
        entry = v128.load64_splat(lower);
        a2 = addProduct(a2, entry, left);
        b2 = addProduct(b2, entry, right);
        entry = v128.load64_splat(lower + down);
        a3 = addProduct(a3, entry, left);
        b3 = addProduct(b3, entry, right);
      }
      addFour(tail(c, i * cStride + j), a0, b0);
      addFour(tail(c, (i + 1) * cStride + j), a1, b1);
      addFour(tail(c, (i + 2) * cStride + j), a2, b2);
      addFour(tail(c, (i + 3) * cStride + j), a3, b3);
    }
  }
}

@inline
function addFour(x: Doubles, left: v128, right: v128): void {
  setPair(x, 0, f64x2.add(pair(x, 0), left));
  setPair(x, 2, f64x2.add(pair(x, 2), right));
}

/** y ← A·x */
export function dotRows(
  from: i32, to: i32, a: Doubles, stride: i32, width: i32, x: Doubles, y: Doubles,
): void {
  for (let i = from; i < to; i++) set(y, i, dot(0, width, tail(a, i * stride), x));
}

/** y ← y + x·A, in columns `from` to `to` */
export function addRows(
  from: i32, to: i32, a: Doubles, stride: i32, rows: i32, x: Doubles, y: Doubles,
): void {
  for (let i = 0; i < rows; i++) {
    const weight = at(x, i);
    if (weight == 0) continue;
    const weights = f64x2.splat(weight);
    const row = tail(a, i * stride);
    let j = from;
    for (; j + 1 < to; j += 2) setPair(y, j, addProduct(pair(y, j), weights, pair(row, j)));
    if (j < to) set(y, j, at(y, j) + weight * at(row, j));
  }
}

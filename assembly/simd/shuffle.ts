import { Doubles, Ints, addProduct, at, gather, int, pair, set, setPair, tail } from './memory';
import { addRow } from './sparse';

/** This many columns of every row of x stay in the first-level cache together. */
const STRIP = 128;

/**
 * One step of the shuffle algorithm: y ← (I ⊗ A ⊗ I)·x, for a rows×width matrix A. x has the shape
 * (left, width, right). Only left indices from `from` to `to`, and right ones from `first` to `end`.
 */
export function shuffleStep(
  from: i32, to: i32, first: i32, end: i32, right: i32, rows: i32, width: i32, starts: Ints,
  columns: Ints, values: Doubles, x: Doubles, y: Doubles,
): void {
  if (right == 1) {
    shuffleLast(from, to, rows, width, starts, columns, values, x, y);
    return;
  }
  for (let left = from; left < to; left++) {
    const source = tail(x, left * width * right);
    for (let strip = first; strip < end; strip += STRIP) {
      const last = min(strip + STRIP, end);
      for (let i = 0; i < rows; i++) {
        const target = tail(y, (left * rows + i) * right);
        const begin = int(starts, i);
        const stop = int(starts, i + 1);
        let r = strip;
        for (; r + 7 < last; r += 8) {
          let a = f64x2.splat(0), b = a, c = a, d = a;
          for (let k = begin; k < stop; k++) {
            const entry = v128.load64_splat(tail(values, k));
            const line = tail(source, int(columns, k) * right + r);
            a = addProduct(a, entry, v128.load(line));
            b = addProduct(b, entry, v128.load(line, 16));
            c = addProduct(c, entry, v128.load(line, 32));
            d = addProduct(d, entry, v128.load(line, 48));
          }
          setPair(target, r, a);
          setPair(target, r + 2, b);
          setPair(target, r + 4, c);
          setPair(target, r + 6, d);
        }
        for (; r + 1 < last; r += 2) {
          let sums = f64x2.splat(0);
          for (let k = begin; k < stop; k++) {
            const entry = v128.load64_splat(tail(values, k));
            sums = addProduct(sums, entry, pair(source, int(columns, k) * right + r));
          }
          setPair(target, r, sums);
        }
        if (r == last) continue;
        let sum: f64 = 0;
        for (let k = begin; k < stop; k++) sum += at(values, k) * at(source, int(columns, k) * right + r);
        set(target, r, sum);
      }
    }
  }
}

/** The step for the last component, whose lanes are four values of the left index. */
function shuffleLast(
  from: i32, to: i32, rows: i32, width: i32, starts: Ints, columns: Ints, values: Doubles,
  x: Doubles, y: Doubles,
): void {
  let left = from;
  for (; left + 3 < to; left += 4) {
    const upper = tail(x, left * width);
    const lower = tail(upper, 2 * width);
    for (let i = 0, k = int(starts, 0); i < rows; i++) {
      let top = f64x2.splat(0), bottom = top;
      for (const stop = int(starts, i + 1); k < stop; k++) {
        const entry = v128.load64_splat(tail(values, k));
        const j = int(columns, k);
        top = addProduct(top, entry, gather(upper, j, j + width));
        bottom = addProduct(bottom, entry, gather(lower, j, j + width));
      }
      const target = tail(y, left * rows + i);
      v128.store64_lane(target, top, 0);
      v128.store64_lane(tail(target, rows), top, 1);
      v128.store64_lane(tail(target, 2 * rows), bottom, 0);
      v128.store64_lane(tail(target, 3 * rows), bottom, 1);
    }
  }
  for (; left < to; left++) {
    for (let i = 0; i < rows; i++) {
      const sum = addRow(0, int(starts, i), int(starts, i + 1), columns, values, tail(x, left * width));
      set(y, left * rows + i, sum);
    }
  }
}

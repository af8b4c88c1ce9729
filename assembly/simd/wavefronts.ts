// Eisenstat's product on the slices of portable/wavefronts.ts, for the places `first` … `end` of one
// block. `work` holds t, the downward sweep, and then from `size` on the upward one.
import { addInnerProducts } from './bicgstab';
import { Doubles, Ints, addProduct, intTail, pair, setPair, tail } from './memory';

/** The places of one call of an inner kernel. Only a new call gets the optimised code. */
const CHUNK = 1024;

/** The two entries of x whose offsets in bytes stand at `columns`. */
@inline
function fetch(x: Doubles, columns: Ints): v128 {
  return v128.load64_lane(x + load<u32>(columns, 4), v128.load64_zero(x + load<u32>(columns)), 1);
}

function slicesDown(
  from: i32, to: i32, start: Ints, columns: Ints, values: Doubles,
  a: f64, x: Doubles, y: Doubles, work: Doubles,
): void {
  const aa = f64x2.splat(a);
  let column = intTail(columns, load<i32>(start));
  let value = tail(values, load<i32>(start));
  for (let i = to - 4; i >= from; i -= 4, start += 4) {
    let low = pair(y, i), high = pair(y, i + 2);
    if (x != y) {
      setPair(y, i, (low = addProduct(low, aa, pair(x, i))));
      setPair(y, i + 2, (high = addProduct(high, aa, pair(x, i + 2))));
    }
    for (const end = intTail(columns, load<i32>(start, 4)); column < end; column += 16, value += 32) {
      low = addProduct(low, v128.load(value), fetch(work, column));
      high = addProduct(high, v128.load(value, 16), fetch(work, column + 8));
    }
    setPair(work, i, low);
    setPair(work, i + 2, high);
  }
}

function slicesUp(
  from: i32, to: i32, start: Ints, columns: Ints, values: Doubles,
  size: i32, middle: Doubles, y: Doubles, work: Doubles, z: Doubles,
): void {
  let column = intTail(columns, load<i32>(start));
  let value = tail(values, load<i32>(start));
  for (let i = from; i < to; i += 4, start += 4) {
    let low = addProduct(pair(y, i), pair(middle, i), pair(work, i));
    let high = addProduct(pair(y, i + 2), pair(middle, i + 2), pair(work, i + 2));
    for (const end = intTail(columns, load<i32>(start, 4)); column < end; column += 16, value += 32) {
      low = addProduct(low, v128.load(value), fetch(work, column));
      high = addProduct(high, v128.load(value, 16), fetch(work, column + 8));
    }
    setPair(work, size + i, low);
    setPair(work, size + i + 2, high);
    setPair(z, i, f64x2.add(low, pair(work, i)));
    setPair(z, i + 2, f64x2.add(high, pair(work, i + 2)));
  }
}

/** y ← y + a·x unless x is y, and t ← the downward sweep of y. */
export function wavesDown(
  first: i32, end: i32, starts: Ints, columns: Ints, values: Doubles,
  a: f64, x: Doubles, y: Doubles, work: Doubles,
): void {
  let to = end;
  for (; to - CHUNK > first; to -= CHUNK) {
    slicesDown(to - CHUNK, to, intTail(starts, (end - to) >> 2), columns, values, a, x, y, work);
  }
  slicesDown(first, to, intTail(starts, (end - to) >> 2), columns, values, a, x, y, work);
}

/** z ← t + the upward sweep of y + middle∘t, and then the inner products of y and z. */
export function wavesUp(
  first: i32, end: i32, starts: Ints, columns: Ints, values: Doubles, size: i32, middle: Doubles,
  shadows: Doubles, weights: Doubles, y: Doubles, work: Doubles, z: Doubles, sums: Doubles,
): void {
  let from = first;
  let start = intTail(starts, (end - first) >> 2);
  for (; from + CHUNK < end; from += CHUNK, start += CHUNK) {
    slicesUp(from, from + CHUNK, start, columns, values, size, middle, y, work, z);
    addInnerProducts(from, from + CHUNK, shadows, weights, y, z, sums);
  }
  slicesUp(from, end, start, columns, values, size, middle, y, work, z);
  addInnerProducts(from, end, shadows, weights, y, z, sums);
}

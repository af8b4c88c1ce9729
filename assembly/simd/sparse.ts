// A square matrix is held as D − N: a diagonal and its negated off-diagonal part.
import {
  Doubles, Ints, addLanes, addProduct, at, gather, int, intTail, pair, set, setInt, setPair, tail,
} from './memory';

/** sum + Σ values[k]·x[columns[k]] over first ≤ k < end */
@inline
export function addRow(
  sum: f64, first: i32, end: i32, columns: Ints, values: Doubles, x: Doubles,
): f64 {
  let k = first;
  for (; k + 1 < end; k += 2) {
    sum += at(values, k) * at(x, int(columns, k));
    sum += at(values, k + 1) * at(x, int(columns, k + 1));
  }
  return k < end ? sum + at(values, k) * at(x, int(columns, k)) : sum;
}

/** The same sum in two lanes, which is faster where no row waits for the one before. */
@inline
export function rowProduct(first: i32, end: i32, columns: Ints, values: Doubles, x: Doubles): f64 {
  let sums = f64x2.splat(0);
  let k = first;
  for (; k + 1 < end; k += 2) {
    sums = addProduct(sums, pair(values, k), gather(x, int(columns, k), int(columns, k + 1)));
  }
  return k < end ? addLanes(sums) + at(values, k) * at(x, int(columns, k)) : addLanes(sums);
}

/** y ← A·x, for A in compressed rows */
export function multiply(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles, x: Doubles, y: Doubles,
): void {
  for (let i = from; i < to; i++) {
    set(y, i, addRow(0, int(starts, i), int(starts, i + 1), columns, values, x));
  }
}

/** y ← (D − N)·x, for N in compressed rows */
export function multiplySplit(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles,
  diagonal: Doubles, x: Doubles, y: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const sum = rowProduct(int(starts, i), int(starts, i + 1), columns, values, x);
    set(y, i, at(diagonal, i) * at(x, i) - sum);
  }
}

/** Copies compressed rows into slices of four interleaved rows, padded with zeros. */
export function sliceRows(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles,
  sliceStarts: Ints, sliceColumns: Ints, sliceValues: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let slot = int(sliceStarts, i >> 2) + (i & 3);
    for (let k = int(starts, i), end = int(starts, i + 1); k < end; k++, slot += 4) {
      setInt(sliceColumns, slot, int(columns, k));
      set(sliceValues, slot, at(values, k));
    }
    for (const end = int(sliceStarts, (i >> 2) + 1); slot < end; slot += 4) {
      setInt(sliceColumns, slot, i);
      set(sliceValues, slot, 0);
    }
  }
}

/** y ← (D − N)·x, for N in slices. `from` is a multiple of 4. */
export function multiplySliced(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles,
  diagonal: Doubles, x: Doubles, y: Doubles,
): void {
  let i = from;
  let column = intTail(columns, int(starts, i >> 2));
  let value = tail(values, int(starts, i >> 2));
  for (; i + 3 < to; i += 4) {
    let top = f64x2.mul(pair(diagonal, i), pair(x, i));
    let bottom = f64x2.mul(pair(diagonal, i + 2), pair(x, i + 2));
    for (const end = intTail(columns, int(starts, (i >> 2) + 1)); column < end; column += 16) {
      const topX = gather(x, load<i32>(column), load<i32>(column, 4));
      const bottomX = gather(x, load<i32>(column, 8), load<i32>(column, 12));
      top = f64x2.sub(top, f64x2.mul(v128.load(value), topX));
      bottom = f64x2.sub(bottom, f64x2.mul(v128.load(value, 16), bottomX));
      value += 32;
    }
    setPair(y, i, top);
    setPair(y, i + 2, bottom);
  }
  for (; i < to; i++) {
    let sum = at(diagonal, i) * at(x, i);
    const end = int(starts, (i >> 2) + 1);
    for (let k = int(starts, i >> 2) + (i & 3); k < end; k += 4) {
      sum -= at(values, k) * at(x, int(columns, k));
    }
    set(y, i, sum);
  }
}

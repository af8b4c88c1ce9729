// Multifrontal GTH. assembly/portable/front-table.ts describes the table of fronts and the factors.
import {
  BORDER_SIZE, BORDER_START, CHILD, FACTOR_START, FIELDS, FIRST, PANEL, PIVOTS, SIBLING,
  UPDATE_START,
} from '../portable/front-table';
import { eliminate } from './gth';
import { Doubles, Ints, at, gather, int, intTail, pair, set, setInt, tail } from './memory';
import { combine, dot, fill, scale } from './vector';

@inline
function field(table: Ints, f: i32, name: i32): i32 {
  return int(table, f * FIELDS + name);
}

@inline
function frontWidth(table: Ints, f: i32): i32 {
  return (field(table, f, PIVOTS) + field(table, f, BORDER_SIZE) + 3) & ~3;
}

@inline
function updateOf(table: Ints, f: i32, updates: Doubles, stack: Doubles): Doubles {
  const start = field(table, f, UPDATE_START);
  return start < 0 ? tail(stack, ~start) : tail(updates, start);
}

/** The leading 32 bits of a double, rounded. */
@inline
function shorten(value: f64): i32 {
  return <i32>((reinterpret<u64>(value) + 0x80000000) >> 32);
}

/** The line of a factor that starts at entry `start`. Short entries are widened into `spare`. */
@inline
function lineAt(factor: Doubles, short: i32, start: i32, length: i32, spare: Doubles): Doubles {
  if (!short) return tail(factor, start);
  for (let t = 0; t < length; t++) store<u64>(tail(spare, t), (<u64>int(factor, start + t)) << 32);
  return spare;
}

/** Fills `front` with the rates of its pivots and the updates of its children. */
export function assembleFront(
  f: i32, table: Ints, borders: Ints, order: Ints, position: Ints,
  outStarts: Ints, outColumns: Ints, outValues: Doubles,
  inStarts: Ints, inColumns: Ints, inValues: Doubles,
  updates: Doubles, stack: Doubles, front: Doubles, local: Ints, slots: Ints,
): void {
  const first = field(table, f, FIRST);
  const count = field(table, f, PIVOTS);
  const border = intTail(borders, field(table, f, BORDER_START));
  const width = frontWidth(table, f);
  fill(0, width * width, 0, front);
  for (let k = 0; k < count; k++) setInt(local, first + k, k);
  for (let b = 0, size = field(table, f, BORDER_SIZE); b < size; b++) {
    setInt(local, int(border, b), count + b);
  }
  for (let k = 0; k < count; k++) {
    const state = int(order, first + k);
    for (let t = int(outStarts, state), end = int(outStarts, state + 1); t < end; t++) {
      const j = int(position, int(outColumns, t));
      if (j >= first) set(front, k * width + int(local, j), at(outValues, t));
    }
    for (let t = int(inStarts, state), end = int(inStarts, state + 1); t < end; t++) {
      const i = int(position, int(inColumns, t));
      if (i >= first + count) set(front, int(local, i) * width + k, at(inValues, t));
    }
  }
  for (let child = field(table, f, CHILD); child >= 0; child = field(table, child, SIBLING)) {
    const size = field(table, child, BORDER_SIZE);
    const states = intTail(borders, field(table, child, BORDER_START));
    for (let b = 0; b < size; b++) setInt(slots, b, int(local, int(states, b)));
    let update = updateOf(table, child, updates, stack);
    for (let a = 0; a < size; a++, update = tail(update, size)) {
      const row = tail(front, int(slots, a) * width);
      let b = 0;
      for (; b + 1 < size; b += 2) {
        const i = int(slots, b);
        const j = int(slots, b + 1);
        const sums = f64x2.add(gather(row, i, j), pair(update, b));
        v128.store64_lane(tail(row, i), sums, 0);
        v128.store64_lane(tail(row, j), sums, 1);
      }
      if (b < size) set(row, int(slots, b), at(row, int(slots, b)) + at(update, b));
    }
  }
}

/**
 * Copies an eliminated front into the factors, and its border's rates into `updates`. If the two
 * factors are one array, it gets the lower.
 */
export function storeFront(
  f: i32, table: Ints, front: Doubles, lower: Doubles, upper: Doubles, short: i32,
  updates: Doubles, stack: Doubles,
): void {
  const count = field(table, f, PIVOTS);
  const borderSize = field(table, f, BORDER_SIZE);
  const size = count + borderSize;
  const width = frontWidth(table, f);
  let start = field(table, f, FACTOR_START);
  for (let k = 0; k < count; k++) {
    const length = size - k - 1;
    const row = tail(front, k * width + k + 1);
    const column = tail(front, (k + 1) * width + k);
    if (short) {
      for (let t = 0; t < length; t++) {
        setInt(upper, start + t, shorten(at(row, t)));
        setInt(lower, start + t, shorten(at(column, t * width)));
      }
    } else {
      if (upper != lower) scale(0, length, 1, row, tail(upper, start));
      for (let t = 0; t < length; t++) set(lower, start + t, at(column, t * width));
    }
    start += length;
  }
  const update = updateOf(table, f, updates, stack);
  for (let b = 0; b < borderSize; b++) {
    scale(0, borderSize, 1, tail(front, (count + b) * width + count), tail(update, b * borderSize));
  }
}

/** Assembles, eliminates and stores fronts `from` to `to`. */
export function factorFronts(
  from: i32, to: i32, table: Ints, borders: Ints, order: Ints, position: Ints,
  outStarts: Ints, outColumns: Ints, outValues: Doubles,
  inStarts: Ints, inColumns: Ints, inValues: Doubles,
  updates: Doubles, stack: Doubles, front: Doubles, local: Ints, slots: Ints,
  panel: Doubles, left: Doubles, lower: Doubles, upper: Doubles, short: i32, pivots: Doubles,
): void {
  for (let f = from; f < to; f++) {
    assembleFront(
      f, table, borders, order, position, outStarts, outColumns, outValues,
      inStarts, inColumns, inValues, updates, stack, front, local, slots,
    );
    const width = frontWidth(table, f);
    const count = field(table, f, PIVOTS);
    const exits = tail(pivots, field(table, f, FIRST));
    for (let k = 0; k < count; k += PANEL) {
      eliminate(k, width, front, width, k, min(k + PANEL, count), exits, panel, left);
    }
    storeFront(f, table, front, lower, upper, short, updates, stack);
  }
}

/** For each pivot k in order: xₖ ← xₖ / divisorₖ, then xⱼ ← xⱼ + factorₖⱼ·xₖ for later j. */
export function forwardFronts(
  from: i32, to: i32, table: Ints, borders: Ints, factor: Doubles, short: i32, divisors: Doubles,
  x: Doubles, dense: Doubles,
): void {
  for (let f = from; f < to; f++) {
    const first = field(table, f, FIRST);
    const count = field(table, f, PIVOTS);
    const size = count + field(table, f, BORDER_SIZE);
    const border = intTail(borders, field(table, f, BORDER_START) - count);
    for (let k = 0; k < size; k++) set(dense, k, at(x, k < count ? first + k : int(border, k)));
    let start = field(table, f, FACTOR_START);
    for (let k = 0; k < count; k++) {
      const value = at(dense, k) / at(divisors, first + k);
      set(x, first + k, value);
      const later = tail(dense, k + 1);
      const line = lineAt(factor, short, start, size - k - 1, tail(dense, size));
      combine(0, size - k - 1, 1, later, value, line, later);
      start += size - k - 1;
    }
    for (let k = count; k < size; k++) set(x, int(border, k), at(dense, k));
  }
}

/** For each pivot k in reverse: xₖ ← (xₖ + Σ factorₖⱼ·xⱼ over later j) / divisorₖ. */
export function backwardFronts(
  from: i32, to: i32, table: Ints, borders: Ints, factor: Doubles, short: i32, divisors: Doubles,
  x: Doubles, dense: Doubles,
): void {
  for (let f = to - 1; f >= from; f--) {
    const first = field(table, f, FIRST);
    const count = field(table, f, PIVOTS);
    const size = count + field(table, f, BORDER_SIZE);
    const border = intTail(borders, field(table, f, BORDER_START) - count);
    for (let k = count; k < size; k++) set(dense, k, at(x, int(border, k)));
    const stored = count * (size - count) + ((count * (count - 1)) >> 1);
    let start = field(table, f, FACTOR_START) + stored;
    for (let k = count - 1; k >= 0; k--) {
      start -= size - k - 1;
      const line = lineAt(factor, short, start, size - k - 1, tail(dense, size));
      const sum = at(x, first + k) + dot(0, size - k - 1, line, tail(dense, k + 1));
      set(dense, k, sum / at(divisors, first + k));
      set(x, first + k, at(dense, k));
    }
  }
}

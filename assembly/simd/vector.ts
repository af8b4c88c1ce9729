import { sumError, sumErrors } from './exact';
import { Doubles, addLanes, addProduct, at, pair, set, setPair } from './memory';

/** x ← a */
export function fill(from: i32, to: i32, a: f64, x: Doubles): void {
  const value = f64x2.splat(a);
  let i = from;
  for (; i + 1 < to; i += 2) setPair(x, i, value);
  if (i < to) set(x, i, a);
}

/** y ← a·x */
export function scale(from: i32, to: i32, a: f64, x: Doubles, y: Doubles): void {
  const aa = f64x2.splat(a);
  let i = from;
  for (; i + 1 < to; i += 2) setPair(y, i, f64x2.mul(aa, pair(x, i)));
  if (i < to) set(y, i, a * at(x, i));
}

/** z ← x∘y */
export function multiplyEach(from: i32, to: i32, x: Doubles, y: Doubles, z: Doubles): void {
  let i = from;
  for (; i + 1 < to; i += 2) setPair(z, i, f64x2.mul(pair(x, i), pair(y, i)));
  if (i < to) set(z, i, at(x, i) * at(y, i));
}

/** z ← a·x + b·y */
export function combine(
  from: i32, to: i32, a: f64, x: Doubles, b: f64, y: Doubles, z: Doubles,
): void {
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  let i = from;
  for (; i + 1 < to; i += 2) setPair(z, i, addProduct(f64x2.mul(aa, pair(x, i)), bb, pair(y, i)));
  if (i < to) set(z, i, a * at(x, i) + b * at(y, i));
}

/** z ← w + a·x + b·y */
export function addTwo(
  from: i32, to: i32, w: Doubles, a: f64, x: Doubles, b: f64, y: Doubles, z: Doubles,
): void {
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  let i = from;
  for (; i + 1 < to; i += 2) {
    setPair(z, i, addProduct(addProduct(pair(w, i), aa, pair(x, i)), bb, pair(y, i)));
  }
  if (i < to) set(z, i, at(w, i) + a * at(x, i) + b * at(y, i));
}

/** x·y */
export function dot(from: i32, to: i32, x: Doubles, y: Doubles): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = from;
  for (; i + 3 < to; i += 4) {
    even = addProduct(even, pair(x, i), pair(y, i));
    odd = addProduct(odd, pair(x, i + 2), pair(y, i + 2));
  }
  let total = addLanes(f64x2.add(even, odd));
  for (; i < to; i++) total += at(x, i) * at(y, i);
  return total;
}

/** y ← y + a·x, then y·w */
export function axpyDot(from: i32, to: i32, a: f64, x: Doubles, y: Doubles, w: Doubles): f64 {
  const aa = f64x2.splat(a);
  let totals = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) {
    const updated = addProduct(pair(y, i), aa, pair(x, i));
    setPair(y, i, updated);
    totals = addProduct(totals, updated, pair(w, i));
  }
  if (i == to) return addLanes(totals);
  set(y, i, at(y, i) + a * at(x, i));
  return addLanes(totals) + at(y, i) * at(w, i);
}

/** Σ |xᵢ| */
export function norm1(from: i32, to: i32, x: Doubles): f64 {
  let totals = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) totals = f64x2.add(totals, f64x2.abs(pair(x, i)));
  return addLanes(totals) + (i < to ? abs(at(x, i)) : 0);
}

/** Σ xᵢ, as if summed in twice the precision and rounded once. */
export function accurateSum(from: i32, to: i32, x: Doubles): f64 {
  let totals = f64x2.splat(0);
  let errors = totals;
  let i = from;
  for (; i + 1 < to; i += 2) {
    const terms = pair(x, i);
    const next = f64x2.add(totals, terms);
    errors = f64x2.add(errors, sumErrors(totals, terms, next));
    totals = next;
  }
  const both = addLanes(totals);
  const last = i < to ? at(x, i) : 0;
  const total = both + last;
  const merging = sumError(f64x2.extract_lane(totals, 0), f64x2.extract_lane(totals, 1), both);
  return total + (addLanes(errors) + merging + sumError(both, last, total));
}

/** high + low ← high + low + a·x, with |low| at most half a unit in the last place of high. */
export function accumulate(
  from: i32, to: i32, a: f64, x: Doubles, high: Doubles, low: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const step = a * at(x, i);
    const sum = at(high, i) + step;
    const rest = at(low, i) + sumError(at(high, i), step, sum);
    const leading = sum + rest;
    set(high, i, leading);
    set(low, i, sumError(sum, rest, leading));
  }
}

/** z ← x / y */
export function divideEach(from: i32, to: i32, x: Doubles, y: Doubles, z: Doubles): void {
  let i = from;
  for (; i + 1 < to; i += 2) setPair(z, i, f64x2.div(pair(x, i), pair(y, i)));
  if (i < to) set(z, i, at(x, i) / at(y, i));
}

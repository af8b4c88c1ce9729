/*
 * Sweeps over the triangles of portable/triangles.ts, within the block of states `top` … `bottom`.
 * Rates that leave the block are passed over. `inverse` holds 1 / the pivots, and F and R stand for
 * the falling and the rising rates over the pivots of their sources. With `pull` 1 a sweep solves
 * with I − F or I − R, and with `pull` 0 with the transpose.
 */
import {
  Doubles, Ints, addLanes, addProduct, at, int, intTail, pair, set, setPair, tail,
} from './memory';
import { combine, fill } from './vector';

/** The vector work on so many states is done while they are in the nearest cache. */
const CHUNK = 512;

@inline
function addTo(y: Doubles, j: i32, flow: f64): void {
  set(y, j, at(y, j) + flow);
}

/** Pushes along the rows from the one that `start` points to, whose states go from `i` to `end`. */
@inline
function pushRows(
  i: i32, end: i32, step: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, y: Doubles,
): void {
  // What goes to the very next state stays in a register, as every row waits for it.
  let carry: f64 = 0;
  for (; i != end; i += step, start += 4) {
    const flow = at(y, i) + carry;
    const weight = flow * at(inverse, i);
    set(y, i, flow);
    carry = 0;
    let k = load<i32>(start);
    let beyond = load<i32>(start, 4);
    while (k < beyond && <u32>(int(columns, beyond - 1) - top) >= length) beyond--;
    if (k < beyond && int(columns, k) == i + step) carry = weight * at(values, k++);
    for (; k + 1 < beyond; k += 2) {
      addTo(y, int(columns, k), weight * at(values, k));
      addTo(y, int(columns, k + 1), weight * at(values, k + 1));
    }
    if (k < beyond) addTo(y, int(columns, k), weight * at(values, k));
  }
  if (carry != 0) addTo(y, end, carry);
}

/** Pulls along the rows from the one that `start` points to, back through memory. */
@inline
function pullRows(
  i: i32, end: i32, step: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, y: Doubles,
): void {
  for (; i != end; i += step, start -= 4) {
    const first = load<i32>(start);
    let k = load<i32>(start, 4) - 1;
    while (k >= first && <u32>(int(columns, k) - top) >= length) k--;
    if (k < first) continue;
    let sum: f64 = 0;
    for (; k > first + 1; k -= 2) {
      sum += at(values, k) * at(y, int(columns, k)) + at(values, k - 1) * at(y, int(columns, k - 1));
    }
    if (k > first) sum += at(values, k) * at(y, int(columns, k));
    // The nearest state was solved last, so as little as possible waits for it.
    const scale = at(inverse, i);
    set(y, i, at(y, i) + scale * sum + scale * at(values, first) * at(y, int(columns, first)));
  }
}

/** Sweeps y in place over the states `from` … `to`, upwards or downwards. */
export function sweepTriangle(
  from: i32, to: i32, up: i32, pull: i32, top: i32, bottom: i32,
  last: i32, starts: Ints, columns: Ints, values: Doubles, inverse: Doubles, y: Doubles,
): void {
  const first = up ? from : to - 1;
  const start = intTail(starts, up == pull ? last - first : first);
  const length = <u32>(bottom - top);
  if (pull) pullRows(first, up ? to : from - 1, up ? 1 : -1, top, length, start, columns, values, inverse, y);
  else if (up) pushRows(from, to, 1, top, length, start, columns, values, inverse, y);
  else pushRows(first, from - 1, -1, top, length, start, columns, values, inverse, y);
}

/** y ← y + a·x, and t ← the downward sweep of y. `t` arrives as zeros, and `w` leaves so. */
export function sweepDown(
  pull: i32, top: i32, bottom: i32, last: i32, starts: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, a: f64, x: Doubles, y: Doubles, t: Doubles, w: Doubles,
): void {
  for (let to = bottom; to > top; to -= CHUNK) {
    const from = max(to - CHUNK, top);
    if (a != 0) combine(from, to, 1, y, a, x, y);
    combine(from, to, 1, t, 1, y, t);
    fill(from, to, 0, w);
    sweepTriangle(from, to, 0, pull, top, bottom, last, starts, columns, values, inverse, t);
  }
}

/** w ← w + y + (exit∘inverse − 2)∘t */
export function addMiddle(
  from: i32, to: i32, exit: Doubles, inverse: Doubles, y: Doubles, t: Doubles, w: Doubles,
): void {
  const two = f64x2.splat(2);
  let i = from;
  for (; i + 1 < to; i += 2) {
    const middle = f64x2.sub(f64x2.mul(pair(exit, i), pair(inverse, i)), two);
    setPair(w, i, addProduct(f64x2.add(pair(w, i), pair(y, i)), middle, pair(t, i)));
  }
  if (i < to) set(w, i, at(w, i) + at(y, i) + (at(exit, i) * at(inverse, i) - 2) * at(t, i));
}

/**
 * image ← t + w, and t ← 0. With Y and Z for y and the image, each times `weights` unless that is
 * y itself, `sums` gains Y·Y, Y·Z, Z·Z, shadow·Y and shadow·Z. `shadow` starts at state `from`.
 */
export function measureImage(
  from: i32, to: i32, shadow: Doubles, weights: Doubles, y: Doubles, t: Doubles, w: Doubles,
  image: Doubles, sums: Doubles,
): void {
  const zero = f64x2.splat(0);
  let yy = zero, yz = zero, zz = zero, sy = zero, sz = zero;
  for (let i = from; i < to; i += 2) {
    let a: v128, z: v128;
    if (i + 1 < to) {
      a = pair(y, i);
      z = f64x2.add(pair(t, i), pair(w, i));
      setPair(image, i, z);
      setPair(t, i, zero);
      if (weights != y) {
        a = f64x2.mul(a, pair(weights, i));
        z = f64x2.mul(z, pair(weights, i));
      }
    } else {
      const weight = weights != y ? at(weights, i) : 1;
      set(image, i, at(t, i) + at(w, i));
      set(t, i, 0);
      a = f64x2(weight * at(y, i), 0);
      z = f64x2(weight * at(image, i), 0);
    }
    const s = pair(shadow, i - from);
    yy = addProduct(yy, a, a);
    yz = addProduct(yz, a, z);
    zz = addProduct(zz, z, z);
    sy = addProduct(sy, s, a);
    sz = addProduct(sz, s, z);
  }
  addTo(sums, 0, addLanes(yy));
  addTo(sums, 1, addLanes(yz));
  addTo(sums, 2, addLanes(zz));
  addTo(sums, 3, addLanes(sy));
  addTo(sums, 4, addLanes(sz));
}

/**
 * Completes Eisenstat's product after `sweepDown`, with the three kernels above. `image` may be `w`
 * unless it pulls. Each chunk of the shadow vector is a stretch of the 1,024 numbers in `shadows`.
 */
export function sweepUp(
  pull: i32, top: i32, bottom: i32, last: i32, starts: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, exit: Doubles, shadows: Doubles, weights: Doubles, y: Doubles, t: Doubles,
  w: Doubles, image: Doubles, sums: Doubles,
): void {
  fill(0, 5, 0, sums);
  for (let from = top; from < bottom; from += CHUNK) {
    const to = min(from + CHUNK, bottom);
    addMiddle(from, to, exit, inverse, y, t, w);
    sweepTriangle(from, to, 1, pull, top, bottom, last, starts, columns, values, inverse, w);
    measureImage(from, to, tail(shadows, from % 509), weights, y, t, w, image, sums);
  }
}

/** The end of a step of BiCGSTAB: x ← x + α·p + ω·r, r ← r − ω·q, and p ← r + β·(p − ω·v). */
export function advance(
  from: i32, to: i32, alpha: f64, omega: f64, beta: f64,
  v: Doubles, q: Doubles, x: Doubles, r: Doubles, p: Doubles,
): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  const w = f64x2.splat(omega);
  let i = from;
  for (; i + 1 < to; i += 2) {
    const next = f64x2.sub(pair(r, i), f64x2.mul(w, pair(q, i)));
    setPair(x, i, addProduct(addProduct(pair(x, i), a, pair(p, i)), w, pair(r, i)));
    setPair(r, i, next);
    setPair(p, i, addProduct(next, b, f64x2.sub(pair(p, i), f64x2.mul(w, pair(v, i)))));
  }
  if (i == to) return;
  set(x, i, at(x, i) + alpha * at(p, i) + omega * at(r, i));
  set(r, i, at(r, i) - omega * at(q, i));
  set(p, i, at(r, i) + beta * (at(p, i) - omega * at(v, i)));
}

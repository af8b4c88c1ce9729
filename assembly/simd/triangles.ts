/*
 * Sweeps over the triangles of portable/triangles.ts, within the block of states `top` … `bottom`.
 * Rates that leave the block are passed over. `inverse` holds 1 / the pivots, and F and R stand for
 * the falling and the rising rates over the pivots of their sources. A sweep that `pulls` solves
 * with I − F or I − R, and any other with the transpose.
 */
import { Doubles, Ints, addProduct, at, int, intTail, pair, set, setPair, tail } from './memory';

/** The states of one call of an inner kernel, which has two callers so that it stays a call: only a
 * new call gets the optimised code. */
const CHUNK = 4096;
const SHADOWS = 1024;

@inline
function addTo(y: Doubles, j: i32, flow: f64): void {
  set(y, j, at(y, j) + flow);
}

/** Where the row that `start` points to ends, without the rates that leave the block. */
@inline
function endWithin(start: Ints, top: i32, length: u32, columns: Ints): i32 {
  let end = load<i32>(start, 4);
  while (end > load<i32>(start) && <u32>(int(columns, end - 1) - top) >= length) end--;
  return end;
}

/** Adds weight·rate to y along a row. What goes to `next` is returned instead, as that row waits for it. */
@inline
function push(
  k: i32, end: i32, next: i32, columns: Ints, values: Doubles, weight: f64, y: Doubles,
): f64 {
  let carry: f64 = 0;
  if (k < end) {
    if (int(columns, k) == next) carry = weight * at(values, k++);
    let value = tail(values, k);
    for (let j = intTail(columns, k), last = intTail(columns, end); j < last; j += 4, value += 8) {
      addTo(y, load<i32>(j), weight * load<f64>(value));
    }
  }
  return carry;
}

/** own + weight·Σ rate·y along a row. The nearest state was solved last, and so is added last. */
@inline
function pull(
  first: i32, end: i32, columns: Ints, values: Doubles, own: f64, weight: f64, y: Doubles,
): f64 {
  if (first == end) return own;
  let sum: f64 = 0;
  let value = tail(values, end - 1);
  for (let j = intTail(columns, end - 1), last = intTail(columns, first); j > last; j -= 4, value -= 8) {
    sum += load<f64>(value) * at(y, load<i32>(j));
  }
  return own + weight * sum + weight * at(values, first) * at(y, int(columns, first));
}

/** Sweeps y in place, upwards or downwards. */
export function sweepTriangle(
  up: i32, pulls: i32, top: i32, bottom: i32,
  last: i32, starts: Ints, columns: Ints, values: Doubles, inverse: Doubles, y: Doubles,
): void {
  const step = up ? 1 : -1;
  let carry: f64 = 0;
  for (let i = up ? top : bottom - 1, left = bottom - top; left > 0; left--, i += step) {
    const start = intTail(starts, up == pulls ? last - i : i);
    const end = endWithin(start, top, bottom - top, columns);
    const own = at(y, i) + carry;
    if (pulls) set(y, i, pull(load<i32>(start), end, columns, values, own, at(inverse, i), y));
    else {
      set(y, i, own);
      carry = push(load<i32>(start), end, i + step, columns, values, own * at(inverse, i), y);
    }
  }
}

/** It is inlined with a constant for `pulls`. */
@inline
function down(
  pulls: bool, from: i32, to: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, exit: Doubles, a: f64, x: Doubles, y: Doubles, t: Doubles, z: Doubles,
): void {
  let carry: f64 = 0;
  for (let i = to - 1; i >= from; i--, start += pulls ? -4 : 4) {
    let own = at(y, i);
    if (x != y) set(y, i, (own += a * at(x, i)));
    const scale = at(inverse, i);
    const end = endWithin(start, top, length, columns);
    const swept = pulls
      ? pull(load<i32>(start), end, columns, values, own, scale, t)
      : own + at(t, i) + carry;
    set(t, i, swept);
    set(z, i, own + (at(exit, i) * scale - 2) * swept);
    if (!pulls) carry = push(load<i32>(start), end, i - 1, columns, values, swept * scale, t);
  }
  if (carry != 0) addTo(t, from - 1, carry);
}

@inline
function up(
  pulls: bool, from: i32, to: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, t: Doubles, z: Doubles,
): void {
  let carry: f64 = 0;
  for (let i = from; i < to; i++, start += pulls ? -4 : 4) {
    const end = endWithin(start, top, length, columns);
    const swept = pulls
      ? pull(load<i32>(start), end, columns, values, at(z, i), at(inverse, i), t)
      : at(z, i) + carry;
    set(z, i, swept + at(t, i));
    set(t, i, pulls ? swept : 0);
    if (!pulls) carry = push(load<i32>(start), end, i + 1, columns, values, swept * at(inverse, i), z);
  }
  if (carry != 0) addTo(z, to, carry);
}

function chunkDown(
  pulls: i32, from: i32, to: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, exit: Doubles, a: f64, x: Doubles, y: Doubles, t: Doubles, z: Doubles,
): void {
  if (pulls) down(true, from, to, top, length, start, columns, values, inverse, exit, a, x, y, t, z);
  else down(false, from, to, top, length, start, columns, values, inverse, exit, a, x, y, t, z);
}

function chunkUp(
  pulls: i32, from: i32, to: i32, top: i32, length: u32, start: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, t: Doubles, z: Doubles,
): void {
  if (pulls) up(true, from, to, top, length, start, columns, values, inverse, t, z);
  else up(false, from, to, top, length, start, columns, values, inverse, t, z);
}

/** `sums` gains the five inner products of `sweepUp`, two lanes for each. */
function measure(
  from: i32, to: i32, shadows: Doubles, weights: Doubles, y: Doubles, z: Doubles, sums: Doubles,
): void {
  let yy = pair(sums, 0), yz = pair(sums, 2), zz = pair(sums, 4), sy = pair(sums, 6), sz = pair(sums, 8);
  for (let i = from, turn = from % 509; i < to; i += 2) {
    let a = pair(y, i);
    let b = pair(z, i);
    if (weights != y) {
      a = f64x2.mul(a, pair(weights, i));
      b = f64x2.mul(b, pair(weights, i));
    }
    if (i + 1 == to) {
      a = f64x2.replace_lane(a, 1, 0);
      b = f64x2.replace_lane(b, 1, 0);
    }
    const s = pair(shadows, (i + 2 * turn) & (SHADOWS - 1));
    yy = addProduct(yy, a, a);
    yz = addProduct(yz, a, b);
    zz = addProduct(zz, b, b);
    sy = addProduct(sy, s, a);
    sz = addProduct(sz, s, b);
  }
  setPair(sums, 0, yy);
  setPair(sums, 2, yz);
  setPair(sums, 4, zz);
  setPair(sums, 6, sy);
  setPair(sums, 8, sz);
}

/**
 * The first half of Eisenstat's product: y ← y + a·x unless x is y, t ← the downward sweep of y, and
 * z ← y + (exit∘inverse − 2)∘t. Unless it pulls, `t` arrives as zeros.
 */
export function sweepDown(
  pulls: i32, top: i32, bottom: i32, last: i32, starts: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, exit: Doubles, a: f64, x: Doubles, y: Doubles, t: Doubles, z: Doubles,
): void {
  let to = bottom;
  for (; to - CHUNK > top; to -= CHUNK) {
    const start = intTail(starts, pulls ? to - 1 : last - to + 1);
    chunkDown(pulls, to - CHUNK, to, top, bottom - top, start, columns, values, inverse, exit, a, x, y, t, z);
  }
  const start = intTail(starts, pulls ? to - 1 : last - to + 1);
  chunkDown(pulls, top, to, top, bottom - top, start, columns, values, inverse, exit, a, x, y, t, z);
}

/**
 * The second half: z ← t + the upward sweep of z. With y and z each times `weights`, unless that is
 * y itself, `sums` gains y·y, y·z, z·z, s·y and s·z in pairs. The shadow vector s repeats the 1,024
 * `shadows`, from another place in each chunk. Unless it pulls, `t` is left as zeros.
 */
export function sweepUp(
  pulls: i32, top: i32, bottom: i32, last: i32, starts: Ints, columns: Ints, values: Doubles,
  inverse: Doubles, shadows: Doubles, weights: Doubles, y: Doubles, t: Doubles, z: Doubles, sums: Doubles,
): void {
  let from = top;
  for (; from + CHUNK < bottom; from += CHUNK) {
    const start = intTail(starts, pulls ? last - from : from);
    chunkUp(pulls, from, from + CHUNK, top, bottom - top, start, columns, values, inverse, t, z);
    measure(from, from + CHUNK, shadows, weights, y, z, sums);
  }
  const start = intTail(starts, pulls ? last - from : from);
  chunkUp(pulls, from, bottom, top, bottom - top, start, columns, values, inverse, t, z);
  measure(from, bottom, shadows, weights, y, z, sums);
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

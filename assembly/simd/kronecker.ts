// Products and sweeps with a matrix N of links, which assembly/portable/link-table.ts describes.
// `outgoing` is 1 if a row of N lists the rates out of a state, and 0 if it lists those into it.
// `spare` holds two of the longest block.
import {
  BLOCK_FIELDS, EARLIER, FRESH_SWEEP, LATER, LINK_FIELDS, OFFSET, OTHER, OWN, OWN_LATER,
  RETURN_SWEEP, SCALE, TAIL, WHOLE_SWEEP,
} from '../portable/link-table';
import {
  Doubles, Ints, addProduct, at, gather, int, intTail, pair, set, setPair, tail,
} from './memory';
import { combine, divideEach, fill, multiplyEach, scale } from './vector';

@inline
function ofBlock(blocks: Ints, block: i32, field: i32): i32 {
  return int(blocks, block * BLOCK_FIELDS + field);
}

@inline
function ofLink(links: Ints, link: i32, field: i32): i32 {
  return int(links, link * LINK_FIELDS + field);
}

@inline
function lengthOf(blocks: Ints, block: i32): i32 {
  return ofBlock(blocks, block + 1, OFFSET) - ofBlock(blocks, block, OFFSET);
}

/** y ← y + a·p + b·q + c·r + d·s */
function addFourVectors(
  length: i32, a: f64, p: Doubles, b: f64, q: Doubles, c: f64, r: Doubles, d: f64, s: Doubles,
  y: Doubles,
): void {
  const aa = f64x2.splat(a), bb = f64x2.splat(b), cc = f64x2.splat(c), dd = f64x2.splat(d);
  const end = (<usize>(length & ~1)) << 3;
  for (let k: usize = 0; k < end; k += 16) {
    const near = addProduct(f64x2.mul(aa, v128.load(p + k)), bb, v128.load(q + k));
    const far = addProduct(f64x2.mul(cc, v128.load(r + k)), dd, v128.load(s + k));
    v128.store(y + k, f64x2.add(v128.load(y + k), f64x2.add(near, far)));
  }
  const i = length - 1;
  if (length & 1) set(y, i, at(y, i) + (a * at(p, i) + b * at(q, i) + (c * at(r, i) + d * at(s, i))));
}

/** Σ values·x in one row of a tail. */
@inline
function tailRow(row: i32, starts: Ints, columns: Ints, values: Doubles, x: Doubles): f64 {
  let sum: f64 = 0;
  for (let k = int(starts, row >> 2) + (row & 3), end = int(starts, (row >> 2) + 1); k < end; k += 4) {
    sum += at(values, k) * at(x, int(columns, k));
  }
  return sum;
}

/** y ← y + weight·T·x, for the tail T whose slices begin at `starts`. */
function addTail(
  length: i32, weight: f64, starts: Ints, columns: Ints, values: Doubles, x: Doubles, y: Doubles,
): void {
  const weights = f64x2.splat(weight);
  let column = intTail(columns, int(starts, 0));
  let value = tail(values, int(starts, 0));
  let i = 0;
  for (; i + 3 < length; i += 4) {
    const end = intTail(columns, int(starts, (i >> 2) + 1));
    if (column == end) continue;
    let top = f64x2.splat(0);
    let bottom = top;
    do {
      top = addProduct(top, v128.load(value), gather(x, load<i32>(column), load<i32>(column, 4)));
      bottom = addProduct(
        bottom, v128.load(value, 16), gather(x, load<i32>(column, 8), load<i32>(column, 12)),
      );
      value += 32;
      column += 16;
    } while (column < end);
    setPair(y, i, addProduct(pair(y, i), weights, top));
    setPair(y, i + 2, addProduct(pair(y, i + 2), weights, bottom));
  }
  for (; i < length; i++) set(y, i, at(y, i) + weight * tailRow(i, starts, columns, values, x));
}

/** y ← y + a∘x·weight */
function addScaled(length: i32, weight: f64, a: Doubles, x: Doubles, y: Doubles): void {
  const weights = f64x2.splat(weight);
  let i = 0;
  for (; i + 1 < length; i += 2) {
    setPair(y, i, addProduct(pair(y, i), weights, f64x2.mul(pair(a, i), pair(x, i))));
  }
  if (i < length) set(y, i, at(y, i) + weight * (at(a, i) * at(x, i)));
}

/** y ← y + sign·N·x in one block of `length` rows, over the links from `first` to `end`. */
export function addKroneckerLinks(
  first: i32, end: i32, blocks: Ints, links: Ints, weights: Doubles, starts: Ints, columns: Ints,
  values: Doubles, scales: Doubles, outgoing: i32, spare: Doubles, length: i32, sign: f64,
  x: Doubles, y: Doubles,
): void {
  // Identities wait until there are four, so that y is read and written once for all of them.
  let waiting = 0;
  let a: f64 = 0, b: f64 = 0, c: f64 = 0;
  let p: Doubles = 0, q: Doubles = 0, r: Doubles = 0;
  for (let link = first; link < end; link++) {
    const other = ofLink(links, link, OTHER);
    const source = tail(x, ofBlock(blocks, other, OFFSET));
    const weight = sign * at(weights, link);
    const slices = intTail(starts, ofLink(links, link, TAIL));
    const isIdentity = ofLink(links, link, TAIL) < 0;
    if (ofLink(links, link, SCALE) >= 0) {
      const factors = tail(scales, ofLink(links, link, SCALE));
      if (isIdentity) {
        addScaled(length, weight, factors, source, y);
      } else if (outgoing) {
        fill(0, length, 0, spare);
        addTail(length, 1, slices, columns, values, source, spare);
        addScaled(length, weight, factors, spare, y);
      } else {
        multiplyEach(0, lengthOf(blocks, other), factors, source, spare);
        addTail(length, weight, slices, columns, values, spare, y);
      }
    } else if (!isIdentity) {
      addTail(length, weight, slices, columns, values, source, y);
    } else if (++waiting < 4) {
      c = b; r = q;
      b = a; q = p;
      a = weight; p = source;
    } else {
      addFourVectors(length, a, p, b, q, c, r, weight, source, y);
      waiting = 0;
    }
  }
  if (waiting == 1) combine(0, length, a, p, 1, y, y);
  if (waiting == 2) addFourVectors(length, a, p, b, q, 0, p, 0, p, y);
  if (waiting == 3) addFourVectors(length, a, p, b, q, c, r, 0, p, y);
}

/** y ← diagonal∘x + sign·N·x, in the blocks from `from` to `to` */
export function multiplyKronecker(
  from: i32, to: i32, blocks: Ints, links: Ints, weights: Doubles, starts: Ints, columns: Ints,
  values: Doubles, scales: Doubles, outgoing: i32, spare: Doubles, diagonal: Doubles, sign: f64,
  x: Doubles, y: Doubles,
): void {
  for (let block = from; block < to; block++) {
    const offset = ofBlock(blocks, block, OFFSET);
    const length = lengthOf(blocks, block);
    multiplyEach(offset, offset + length, diagonal, x, y);
    addKroneckerLinks(
      ofBlock(blocks, block, EARLIER), ofBlock(blocks, block + 1, EARLIER), blocks, links, weights,
      starts, columns, values, scales, outgoing, spare, length, sign, x, tail(y, offset),
    );
  }
}

/**
 * One SOR sweep of the given `kind` for (diagonal − N)·x = b, over the blocks from `from` to `to`,
 * backward if `step` is −1. Only the links to the rows just done need go row by row.
 */
export function sweepKronecker(
  from: i32, to: i32, blocks: Ints, links: Ints, weights: Doubles, starts: Ints, columns: Ints,
  values: Doubles, scales: Doubles, outgoing: i32, spare: Doubles, step: i32, kind: i32, omega: f64,
  diagonal: Doubles, b: Doubles, x: Doubles,
): void {
  const keep = kind == RETURN_SWEEP ? 2 - omega : 1 - omega;
  for (let place = from; place < to; place++) {
    const block = step > 0 ? place : from + to - 1 - place;
    const offset = ofBlock(blocks, block, OFFSET);
    const length = lengthOf(blocks, block);
    const near = ofBlock(blocks, block, step > 0 ? OWN : OWN_LATER);
    const far = ofBlock(blocks, block, step > 0 ? OWN_LATER : LATER);
    const z = tail(x, offset);
    const d = tail(diagonal, offset);
    const sums = spare;
    const rest = tail(spare, length);
    if (kind == RETURN_SWEEP) fill(0, length, 0, sums);
    else scale(0, length, 1, tail(b, offset), sums);
    if (kind == FRESH_SWEEP) fill(0, length, 0, z);
    if (step > 0 || kind == WHOLE_SWEEP) {
      addKroneckerLinks(
        ofBlock(blocks, block, EARLIER), near, blocks, links, weights, starts, columns, values,
        scales, outgoing, rest, length, 1, x, sums,
      );
    }
    if (step < 0 || kind == WHOLE_SWEEP) {
      addKroneckerLinks(
        far, ofBlock(blocks, block + 1, EARLIER), blocks, links, weights, starts, columns, values,
        scales, outgoing, rest, length, 1, x, sums,
      );
    }
    // From here on, each row is sums + shares·(the links to the rows just done).
    const shares = rest;
    fill(0, length, omega, shares);
    divideEach(0, length, shares, d, shares);
    multiplyEach(0, length, shares, sums, sums);
    combine(0, length, keep, z, 1, sums, sums);
    const first = step > 0 ? 0 : length - 1;
    if (far == near + 1 && ofLink(links, near, SCALE) < 0) {
      const slices = intTail(starts, ofLink(links, near, TAIL));
      scale(0, length, at(weights, near), shares, shares);
      for (let i = first, left = length; left > 0; i += step, left--) {
        set(z, i, at(sums, i) + at(shares, i) * tailRow(i, slices, columns, values, z));
      }
      continue;
    }
    for (let i = first, left = length; left > 0; i += step, left--) {
      let sum: f64 = 0;
      for (let link = near; link < far; link++) {
        const slices = intTail(starts, ofLink(links, link, TAIL));
        const factors = ofLink(links, link, SCALE);
        let part: f64 = 0;
        if (factors < 0 || outgoing) {
          part = tailRow(i, slices, columns, values, z) * (factors < 0 ? 1 : at(scales, factors + i));
        } else {
          for (let k = int(slices, i >> 2) + (i & 3); k < int(slices, (i >> 2) + 1); k += 4) {
            const j = int(columns, k);
            part += at(values, k) * at(scales, factors + j) * at(z, j);
          }
        }
        sum += at(weights, link) * part;
      }
      set(z, i, at(sums, i) + at(shares, i) * sum);
    }
  }
}

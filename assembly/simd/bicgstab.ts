// The vector work of BiCGSTAB between two sweeps.
import { Doubles, addProduct, at, pair, set, setPair } from './memory';

/**
 * With y and z each times `weights`, unless that is y itself, `sums` gains y·y, y·z, z·z, s·y and s·z,
 * two lanes for each. The shadow vector s repeats the 1,024 `shadows`, from another place in each range.
 */
export function addInnerProducts(
  from: i32, to: i32, shadows: Doubles, weights: Doubles, y: Doubles, z: Doubles, sums: Doubles,
): void {
  let yy = pair(sums, 0), yz = pair(sums, 2), zz = pair(sums, 4);
  let sy = pair(sums, 6), sz = pair(sums, 8);
  for (let i = from, turn = 2 * (from % 509); i < to; i += 2) {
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
    const s = pair(shadows, (i + turn) & 1023);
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

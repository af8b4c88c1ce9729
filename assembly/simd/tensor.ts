// Products of a tensor with factor matrices. A factor has a row for each index of its mode and a
// column for each component. `stride` is the distance between its rows, and a multiple of 4.
import { Doubles, Ints, addProduct, at, int, intTail, pair, set, setPair, tail } from './memory';

/** How many distant fibres are read side by side. The prefetcher follows few streams. */
const STREAMS = 12;

/**
 * out[s, i, :] ← Σₖ z[s·rows·depth + i·rowStep + k·depthStep]·factor[k, :]
 * Four rows go together. Past the end, the first of them stands in for the missing ones.
 */
export function contractMode(
  slabs: i32, rows: i32, depth: i32, z: Doubles, rowStep: i32, depthStep: i32,
  factor: Doubles, stride: i32, out: Doubles,
): void {
  // Fibres that are read side by side lie far apart, so that each starts a long run through memory.
  const passes = depthStep <= stride ? 1 : (depth + STREAMS - 1) / STREAMS;
  const gap = rowStep == 1 ? 1 : (rows + 3) >> 2;
  const advance = rowStep == 1 ? 4 : 1, last = rowStep == 1 ? rows : gap;
  const along = (<usize>(passes * depthStep)) << 3;
  const down = (<usize>(passes * stride)) << 3;
  for (let s = 0; s < slabs; s++, z = tail(z, rows * depth), out = tail(out, rows * stride)) {
    for (let k = 0; k < passes; k++) {
      const span = <usize>((depth - k + passes - 1) / passes) * down;
      for (let i = 0; i < last; i += advance) {
        const second = i + gap < rows ? gap : 0, third = i + 2 * gap < rows ? 2 * gap : 0;
        const fourth = i + 3 * gap < rows ? 3 * gap : 0;
        const z1 = tail(0, second * rowStep), z2 = tail(0, third * rowStep), z3 = tail(0, fourth * rowStep);
        for (let j = 0; j < stride; j += 4) {
          const out0 = tail(out, i * stride + j), out1 = tail(out0, second * stride);
          const out2 = tail(out0, third * stride), out3 = tail(out0, fourth * stride);
          let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
          if (k > 0) {
            a0 = v128.load(out0); b0 = v128.load(out0, 16);
            a1 = v128.load(out1); b1 = v128.load(out1, 16);
            a2 = v128.load(out2); b2 = v128.load(out2, 16);
            a3 = v128.load(out3); b3 = v128.load(out3, 16);
          }
          let source = tail(z, i * rowStep + k * depthStep);
          let row = tail(factor, k * stride + j);
          const end = row + span;
          do {
            const left = v128.load(row), right = v128.load(row, 16);
            const e0 = v128.load64_splat(source), e1 = v128.load64_splat(source + z1);
            a0 = addProduct(a0, e0, left); b0 = addProduct(b0, e0, right);
            a1 = addProduct(a1, e1, left); b1 = addProduct(b1, e1, right);
            const e2 = v128.load64_splat(source + z2), e3 = v128.load64_splat(source + z3);
            a2 = addProduct(a2, e2, left); b2 = addProduct(b2, e2, right);
            a3 = addProduct(a3, e3, left); b3 = addProduct(b3, e3, right);
            source += along;
            row += down;
          } while (row != end);
          setFour(out0, a0, b0);
          setFour(out1, a1, b1);
          setFour(out2, a2, b2);
          setFour(out3, a3, b3);
        }
      }
    }
  }
}

@inline
function setFour(x: Doubles, left: v128, right: v128): void {
  v128.store(x, left);
  v128.store(x, right, 16);
}

/** out[o, i, r] ← Σₖ t[o, k, i, r]·factor[k, r] */
export function contractComponents(
  outer: i32, depth: i32, inner: i32, t: Doubles, factor: Doubles, stride: i32, out: Doubles,
): void {
  const width = inner * stride;
  for (let o = 0; o < outer; o++, t = tail(t, depth * width), out = tail(out, width)) {
    for (let i = 0; i < width; i += stride) {
      for (let j = 0; j < stride; j += 4) {
        let left = f64x2.splat(0), right = left;
        let source = tail(t, i + j), row = tail(factor, j);
        for (let k = 0; k < depth; k++, source = tail(source, width), row = tail(row, stride)) {
          left = addProduct(left, v128.load(source), v128.load(row));
          right = addProduct(right, v128.load(source, 16), v128.load(row, 16));
        }
        setFour(tail(out, i + j), left, right);
      }
    }
  }
}

/**
 * For each entry, adds to the row of `out` that it has in `mode` its value times its rows of the
 * other factors. An entry has `order` coordinates, and factor m starts at factors[starts[m]].
 */
export function addSparseKhatriRao(
  from: i32, to: i32, order: i32, mode: i32, coordinates: Ints, values: Doubles,
  factors: Doubles, starts: Ints, stride: i32, out: Doubles,
): void {
  for (let j = 0; j < stride; j += 4) {
    const strip = tail(factors, j);
    let place = intTail(coordinates, from * order);
    for (let e = from; e < to; e++, place = intTail(place, order)) {
      let left = v128.load64_splat(tail(values, e)), right = left;
      for (let m = 0; m < order; m++) {
        if (m == mode) continue;
        const row = tail(strip, int(starts, m) + int(place, m) * stride);
        left = f64x2.mul(left, v128.load(row));
        right = f64x2.mul(right, v128.load(row, 16));
      }
      const target = tail(out, int(place, mode) * stride + j);
      setFour(target, f64x2.add(v128.load(target), left), f64x2.add(v128.load(target, 16), right));
    }
  }
}

/**
 * out[o, :, i] ← out[o, :, i] + Pᵀ·z[o, :, i]. Row k of P has weights[2k] and weights[2k + 1] in
 * the columns c and c + 1, where c = min(⌊k/2⌋, coarse − 2).
 */
export function addRestrictedMode(
  outer: i32, size: i32, inner: i32, z: Doubles, weights: Doubles, coarse: i32, out: Doubles,
): void {
  for (let o = 0; o < outer; o++) {
    for (let k = 0; k < size; k++, z = tail(z, inner)) {
      const first = tail(out, (o * coarse + min(k >> 1, coarse - 2)) * inner);
      const second = tail(first, inner);
      const a = at(weights, 2 * k), b = at(weights, 2 * k + 1);
      let i = 0;
      for (; i + 1 < inner; i += 2) {
        setPair(first, i, addProduct(pair(first, i), f64x2.splat(a), pair(z, i)));
        setPair(second, i, addProduct(pair(second, i), f64x2.splat(b), pair(z, i)));
      }
      if (i < inner) {
        set(first, i, at(first, i) + a * at(z, i));
        set(second, i, at(second, i) + b * at(z, i));
      }
    }
  }
}

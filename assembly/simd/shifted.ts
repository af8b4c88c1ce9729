// Gauss–Seidel for (s·I + D − N)·x = b, from row `first` towards `end` in steps of ±1. The shift s
// changes with every time step, so 1 / (s + D) is not stored. A sweep returns Σ weightsᵢ·|Δxᵢ|.
import { Doubles, Ints, addLanes, addProduct, at, gather, int, pair, set } from './memory';

export function sweepShifted(
  first: i32, end: i32, starts: Ints, columns: Ints, values: Doubles, diagonal: Doubles,
  shift: f64, weights: Doubles, b: Doubles, x: Doubles,
): f64 {
  const step = first < end ? 1 : -1;
  let change: f64 = 0;
  for (let i = first; i != end; i += step) {
    const inverse = 1 / (shift + at(diagonal, i));
    const last = int(starts, i + 1);
    let k = int(starts, i);
    let even = f64x2.splat(0);
    let odd = even;
    for (; k + 3 < last; k += 4) {
      even = addProduct(even, pair(values, k), gather(x, int(columns, k), int(columns, k + 1)));
      odd = addProduct(odd, pair(values, k + 2), gather(x, int(columns, k + 2), int(columns, k + 3)));
    }
    let sum = at(b, i);
    for (; k < last; k++) sum += at(values, k) * at(x, int(columns, k));
    const next = inverse * (sum + addLanes(f64x2.add(even, odd)));
    change += at(weights, i) * abs(next - at(x, i));
    set(x, i, next);
  }
  return change;
}

/** For s = real + i·imaginary. b and x hold `size` real parts, then `size` imaginary parts. */
export function sweepComplex(
  first: i32, end: i32, size: i32, starts: Ints, columns: Ints, values: Doubles, diagonal: Doubles,
  real: f64, imaginary: f64, weights: Doubles, b: Doubles, x: Doubles,
): f64 {
  const step = first < end ? 1 : -1;
  let change: f64 = 0;
  for (let i = first; i != end; i += step) {
    let sums = gather(b, i, i + size);
    for (let k = int(starts, i), last = int(starts, i + 1); k < last; k++) {
      const j = int(columns, k);
      sums = addProduct(sums, f64x2.splat(at(values, k)), gather(x, j, j + size));
    }
    const pivot = real + at(diagonal, i);
    const slope = imaginary / pivot;
    const inverse = 1 / (pivot + slope * imaginary);
    const u = inverse * (f64x2.extract_lane(sums, 0) + slope * f64x2.extract_lane(sums, 1));
    const v = inverse * (f64x2.extract_lane(sums, 1) - slope * f64x2.extract_lane(sums, 0));
    change += at(weights, i) * (abs(u - at(x, i)) + abs(v - at(x, i + size)));
    set(x, i, u);
    set(x, i + size, v);
  }
  return change;
}

/** Σ (s + Dᵢ)·|xᵢ| */
export function shiftedNorm1(from: i32, to: i32, diagonal: Doubles, shift: f64, x: Doubles): f64 {
  const shifts = f64x2.splat(shift);
  let totals = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) {
    totals = addProduct(totals, f64x2.add(shifts, pair(diagonal, i)), f64x2.abs(pair(x, i)));
  }
  return addLanes(totals) + (i < to ? (shift + at(diagonal, i)) * abs(at(x, i)) : 0);
}

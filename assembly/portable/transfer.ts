// Moving vectors between states and their aggregates.
import type { Doubles, f64, i32, Ints } from './types';

/** yᵢ ← yᵢ + a·x[indexᵢ] */
export function addGathered(from: i32, to: i32, index: Ints, a: f64, x: Doubles, y: Doubles): void {
  for (let i = from; i < to; i++) y[i] += a * x[index[i]];
}

/** yᵢ ← yᵢ + a·weightsᵢ·x[indexᵢ] */
export function addGatheredWeighted(
  from: i32,
  to: i32,
  index: Ints,
  weights: Doubles,
  a: f64,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from; i < to; i++) y[i] += a * weights[i] * x[index[i]];
}

/** yᵢ ← xᵢ·factors[indexᵢ] */
export function multiplyGathered(
  from: i32,
  to: i32,
  index: Ints,
  factors: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from; i < to; i++) y[i] = x[i] * factors[index[i]];
}

/** yᵢ ← xᵢ / divisors[indexᵢ] */
export function divideGathered(
  from: i32,
  to: i32,
  index: Ints,
  divisors: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from; i < to; i++) y[i] = x[i] / divisors[index[i]];
}

/** y[indexᵢ] ← y[indexᵢ] + xᵢ */
export function addScattered(from: i32, to: i32, index: Ints, x: Doubles, y: Doubles): void {
  for (let i = from; i < to; i++) y[index[i]] += x[i];
}

/** y[indexᵢ] ← y[indexᵢ] + weightsᵢ·xᵢ */
export function addScatteredWeighted(
  from: i32,
  to: i32,
  index: Ints,
  weights: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from; i < to; i++) y[index[i]] += weights[i] * x[i];
}

/** xᵢ ← a·xᵢ, but at least `floor`. */
export function scaleAbove(from: i32, to: i32, a: f64, floor: f64, x: Doubles): void {
  for (let i = from; i < to; i++) x[i] = a * x[i] > floor ? a * x[i] : floor;
}

/** xᵢ ← the ratio a·xᵢ / beforeᵢ, to the power 2 − 2^−roots. */
export function stretchRatios(
  from: i32,
  to: i32,
  a: f64,
  roots: i32,
  before: Doubles,
  x: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const ratio = (a * x[i]) / before[i];
    let root = ratio;
    for (let k = 0; k < roots; k++) root = Math.sqrt(root);
    x[i] = (ratio / root) * ratio;
  }
}

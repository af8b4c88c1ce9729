import { accurateSum as sumOfAny, sumError } from '../../../assembly/portable/exact';
import type { Doubles } from '../arrays';

/** x ← a */
export function fill(from: number, to: number, a: number, x: Doubles): void {
  x.fill(a, from, to);
}

/** y ← a·x */
export function scale(from: number, to: number, a: number, x: Doubles, y: Doubles): void {
  for (let i = from; i < to; i++) y[i] = a * x[i];
}

/** z ← x∘y */
export function multiplyEach(from: number, to: number, x: Doubles, y: Doubles, z: Doubles): void {
  for (let i = from; i < to; i++) z[i] = x[i] * y[i];
}

/** z ← a·x + b·y */
export function combine(
  from: number,
  to: number,
  a: number,
  x: Doubles,
  b: number,
  y: Doubles,
  z: Doubles,
): void {
  for (let i = from; i < to; i++) z[i] = a * x[i] + b * y[i];
}

/** z ← w + a·x + b·y */
export function addTwo(
  from: number,
  to: number,
  w: Doubles,
  a: number,
  x: Doubles,
  b: number,
  y: Doubles,
  z: Doubles,
): void {
  for (let i = from; i < to; i++) z[i] = w[i] + a * x[i] + b * y[i];
}

/** x·y */
export function dot(from: number, to: number, x: Doubles, y: Doubles): number {
  let even = 0;
  let odd = 0;
  let i = from;
  for (; i + 1 < to; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (i < to ? x[i] * y[i] : 0);
}

/** y ← y + a·x, then y·w */
export function axpyDot(
  from: number,
  to: number,
  a: number,
  x: Doubles,
  y: Doubles,
  w: Doubles,
): number {
  let total = 0;
  for (let i = from; i < to; i++) total += (y[i] += a * x[i]) * w[i];
  return total;
}

/** Σ |xᵢ| */
export function norm1(from: number, to: number, x: Doubles): number {
  let total = 0;
  for (let i = from; i < to; i++) total += Math.abs(x[i]);
  return total;
}

/** Σ xᵢ, as if summed in twice the precision and rounded once. */
export const accurateSum: (from: number, to: number, x: Doubles) => number = sumOfAny;

/** high + low ← high + low + a·x, with |low| at most half a unit in the last place of high. */
export function accumulate(
  from: number,
  to: number,
  a: number,
  x: Doubles,
  high: Doubles,
  low: Doubles,
): void {
  for (let i = from; i < to; i++) {
    const step = a * x[i];
    const sum = high[i] + step;
    const rest = low[i] + sumError(high[i], step, sum);
    high[i] = sum + rest;
    low[i] = sumError(sum, rest, high[i]);
  }
}

/** z ← x / y */
export function divideEach(from: number, to: number, x: Doubles, y: Doubles, z: Doubles): void {
  for (let i = from; i < to; i++) z[i] = x[i] / y[i];
}

// The sweeps over two triangles. assembly/simd/triangles.ts describes each.
import type { Doubles, Ints } from '../arrays';

export function sweepTriangle(
  up: number,
  pulls: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  y: Doubles,
): void {
  for (let i = up ? top : bottom - 1; i >= top && i < bottom; i += up ? 1 : -1) {
    const row = up === pulls ? last - i : i;
    const first = starts[row];
    let end = starts[row + 1];
    while (end > first && (columns[end - 1] < top || columns[end - 1] >= bottom)) end--;
    if (pulls) {
      let sum = 0;
      for (let k = end - 1; k >= first; k--) sum += values[k] * y[columns[k]];
      y[i] += inverse[i] * sum;
    } else {
      const weight = y[i] * inverse[i];
      for (let k = first; k < end; k++) y[columns[k]] += weight * values[k];
    }
  }
}

export function sweepDown(
  pulls: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  exit: Doubles,
  a: number,
  x: Doubles,
  y: Doubles,
  t: Doubles,
  z: Doubles,
): void {
  for (let i = top; i < bottom; i++) t[i] = x === y ? y[i] : (y[i] += a * x[i]);
  sweepTriangle(0, pulls, top, bottom, last, starts, columns, values, inverse, t);
  for (let i = top; i < bottom; i++) z[i] = y[i] + (exit[i] * inverse[i] - 2) * t[i];
}

export function sweepUp(
  pulls: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  shadows: Doubles,
  weights: Doubles,
  y: Doubles,
  t: Doubles,
  z: Doubles,
  sums: Doubles,
): void {
  sweepTriangle(1, pulls, top, bottom, last, starts, columns, values, inverse, z);
  for (let i = top; i < bottom; i++) {
    const weight = weights === y ? 1 : weights[i];
    const a = weight * y[i];
    const b = weight * (z[i] += t[i]);
    const shadow = shadows[(i + 2 * ((i - ((i - top) & 4095)) % 509)) & 1023];
    t[i] = 0;
    sums[0] += a * a;
    sums[2] += a * b;
    sums[4] += b * b;
    sums[6] += shadow * a;
    sums[8] += shadow * b;
  }
}

export function advance(
  from: number,
  to: number,
  alpha: number,
  omega: number,
  beta: number,
  v: Doubles,
  q: Doubles,
  x: Doubles,
  r: Doubles,
  p: Doubles,
): void {
  for (let i = from; i < to; i++) {
    x[i] += alpha * p[i] + omega * r[i];
    r[i] -= omega * q[i];
    p[i] = r[i] + beta * (p[i] - omega * v[i]);
  }
}

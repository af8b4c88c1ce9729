// The sweeps over two triangles. assembly/simd/triangles.ts describes each.
import type { Doubles, Ints } from '../arrays';

export function sweepTriangle(
  from: number,
  to: number,
  up: number,
  pull: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  y: Doubles,
): void {
  for (let done = from; done < to; done++) {
    const i = up ? done : from + to - 1 - done;
    const row = up === pull ? last - i : i;
    const first = starts[row];
    let end = starts[row + 1];
    while (end > first && (columns[end - 1] < top || columns[end - 1] >= bottom)) end--;
    if (pull) {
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
  pull: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  a: number,
  x: Doubles,
  y: Doubles,
  t: Doubles,
  w: Doubles,
): void {
  for (let i = top; i < bottom; i++) {
    if (a !== 0) y[i] += a * x[i];
    t[i] = y[i];
    w[i] = 0;
  }
  sweepTriangle(top, bottom, 0, pull, top, bottom, last, starts, columns, values, inverse, t);
}

export function sweepUp(
  pull: number,
  top: number,
  bottom: number,
  last: number,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  exit: Doubles,
  shadows: Doubles,
  weights: Doubles,
  y: Doubles,
  t: Doubles,
  w: Doubles,
  image: Doubles,
  sums: Doubles,
): void {
  for (let i = top; i < bottom; i++) w[i] += y[i] + (exit[i] * inverse[i] - 2) * t[i];
  sweepTriangle(top, bottom, 1, pull, top, bottom, last, starts, columns, values, inverse, w);
  sums.fill(0, 0, 5);
  for (let i = top; i < bottom; i++) {
    const weight = weights === y ? 1 : weights[i];
    const a = weight * y[i];
    const z = weight * (image[i] = t[i] + w[i]);
    const place = (i - top) & 511;
    const shadow = shadows[((i - place) % 509) + place];
    t[i] = 0;
    sums[0] += a * a;
    sums[1] += a * z;
    sums[2] += z * z;
    sums[3] += shadow * a;
    sums[4] += shadow * z;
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

// The test problems of Miller (2012), section 6.4.
import { seededRandom } from '../src/base/random';
import type { TensorInput } from '../src/tensor';

/** The finite-difference Laplacian on a grid with `order`/2 dimensions, with a mode for each index. */
export function laplacian(order: number, size: number): TensorInput {
  const dimensions = order / 2;
  const coords: number[][] = Array.from({ length: order }, () => []);
  const data: number[] = [];
  const add = (place: number[], value: number): void => {
    place.forEach((index, n) => coords[n].push(index));
    data.push(value);
  };
  for (let p = 0; p < size ** dimensions; p++) {
    const point = Array.from({ length: dimensions }, (_, d) => Math.floor(p / size ** d) % size);
    add([...point, ...point], order);
    point.forEach((index, d) => {
      for (const next of [index - 1, index + 1])
        if (next >= 0 && next < size)
          add([...point, ...point.map((i, e) => (e === d ? next : i))], -1);
    });
  }
  return { shape: new Array(order).fill(size), coords, data };
}

function cube(size: number, entry: (i: number, j: number, k: number) => number): TensorInput {
  const data = new Float64Array(size ** 3);
  for (let i = 0, e = 0; i < size; i++)
    for (let j = 0; j < size; j++) for (let k = 0; k < size; k++) data[e++] = entry(i, j, k);
  return { shape: [size, size, size], data };
}

/** 1/‖(i, j, k)‖, counted from 1. */
export function inverseDistance(size: number): TensorInput {
  return cube(size, (i, j, k) => 1 / Math.sqrt((i + 1) ** 2 + (j + 1) ** 2 + (k + 1) ** 2));
}

/** Random unit vectors, each two of which have the inner product `cosine`. */
function collinearVectors(
  size: number,
  rank: number,
  cosine: number,
  random: () => number,
): number[][] {
  const basis: number[][] = [];
  // The columns of the Cholesky factor of the Gram matrix are constant below the diagonal.
  let shared = new Array<number>(size).fill(0);
  let used = 0;
  return Array.from({ length: rank }, () => {
    let q = Array.from({ length: size }, random);
    for (const earlier of basis) {
      const overlap = q.reduce((sum, value, i) => sum + value * earlier[i], 0);
      q = q.map((value, i) => value - overlap * earlier[i]);
    }
    const norm = Math.hypot(...q);
    basis.push((q = q.map((value) => value / norm)));
    const diagonal = Math.sqrt(1 - used);
    const below = (cosine - used) / diagonal;
    const vector = shared.map((value, i) => value + diagonal * q[i]);
    shared = shared.map((value, i) => value + below * q[i]);
    used += below ** 2;
    return vector;
  });
}

/** A random tensor of the given rank, whose factors have the collinearity 0.9. */
export function collinear(size: number, rank: number): TensorInput {
  const random = seededRandom(1000 + size + rank);
  const [a, b, c] = [0, 1, 2].map(() => collinearVectors(size, rank, 0.9, random));
  return cube(size, (i, j, k) => a.reduce((sum, _, r) => sum + a[r][i] * b[r][j] * c[r][k], 0));
}

/** The `tolerance` that equals the thesis's test at 1e-10, which depends on the scale of the tensor. */
export function thesisTolerance({ shape, data }: TensorInput): number {
  let squares = 0;
  for (let e = 0; e < data.length; e++) squares += data[e] ** 2;
  return 1e-10 / Math.sqrt(squares) ** (1 - 1 / shape.length);
}

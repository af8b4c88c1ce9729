// The dense algebra inside a hierarchical Tucker tensor.
import { dot, norm2, scale } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import { shuffleStep } from '../product/shuffle';

/** A matrix, row by row. */
export interface Rows<Values extends Float64Array = Float64Array> {
  readonly rows: number;
  readonly width: number;
  readonly values: Values;
}

const MOST_JACOBI_SWEEPS = 30;

/** Swaps the middle two indices of an array of the shape (left, a, b, right). */
export function swapped(x: Float64Array, a: number, b: number, right: number = 1): Float64Array {
  const out = new Float64Array(x.length);
  for (let base = 0, k = 0; base < x.length; base += a * b * right) {
    for (let i = 0; i < a; i++)
      for (let j = 0; j < b; j++)
        for (let r = 0, slot = base + (j * a + i) * right; r < right; r++) out[slot++] = x[k++];
  }
  return out;
}

export function transposed({ rows, width, values }: Rows): Rows {
  return { rows: width, width: rows, values: swapped(values, rows, width) };
}

/** (I ⊗ A ⊗ I)·x in a new array of the workspace, where the last identity has `right` rows. */
export function alongMode(
  space: Workspace,
  { rows, width, values }: Rows,
  x: Doubles,
  right: number,
): Doubles {
  const left = x.length / (width * right);
  const y = space.rawDoubles(left * rows * right);
  space.scope(() => {
    const [starts, columns] = [space.rawInts(rows + 1), space.rawInts(rows * width)];
    for (let i = 0; i <= rows; i++) starts[i] = i * width;
    for (let i = 0, k = 0; i < rows; i++) for (let j = 0; j < width; j++) columns[k++] = j;
    shuffleStep(
      space,
      { left, right, matrix: { rows, width, starts, columns, values: space.copyDoubles(values) } },
      x,
      y,
    );
  });
  return y;
}

/** (I ⊗ A ⊗ B)·x in a new array of the workspace. */
export function alongBoth(space: Workspace, a: Rows, b: Rows, x: Doubles): Doubles {
  return alongMode(space, b, alongMode(space, a, x, b.width), 1);
}

/**
 * Orthonormal rows `basis` with A ≈ coordinatesᵀ·basis, by Gram–Schmidt with pivoting. It stops once
 * the errors of the rows, times their `weights`, have a 2-norm within `tolerance`. A is overwritten.
 */
export function rowBasis(
  space: Workspace,
  { rows, width, values }: Rows<Doubles>,
  weights: ArrayLike<number>,
  tolerance: number,
  mostRows: number,
): { basis: Rows; coordinates: Rows } {
  const lines = Array.from({ length: rows }, (_, i) => values.subarray(i * width, (i + 1) * width));
  const errors = lines.map((line, i) => (weights[i] * norm2(space, line)) ** 2);
  // What is left of a row after its projections have taken nearly all is only rounding.
  const negligible = errors.map((error) =>
    Math.max(error * 2 ** -100, (0.1 * tolerance ** 2) / rows),
  );
  const most = Math.min(mostRows, rows, width);
  const coordinates = new Float64Array(most * rows);
  const chosen: Doubles[] = [];
  let live = lines.map((_, i) => i);
  while (chosen.length < most) {
    live = live.filter((i) => errors[i] > negligible[i]);
    if (live.reduce((sum, i) => sum + errors[i], 0) <= 0.9 * tolerance ** 2) break;
    const pivot = live.reduce((best, i) => (errors[i] > errors[best] ? i : best));
    const line = lines[pivot];
    const project = (i: number, k: number): void => {
      const share = dot(space, lines[i], chosen[k]);
      coordinates[k * rows + i] += share;
      errors[i] =
        weights[i] ** 2 * space.kernels.axpyDot(0, width, -share, chosen[k], lines[i], lines[i]);
    };
    // A second pass keeps the basis orthogonal however much of the row has cancelled.
    chosen.forEach((_, k) => project(pivot, k));
    const length = norm2(space, line);
    errors[pivot] = 0;
    if (length === 0) continue;
    coordinates[chosen.length * rows + pivot] = length;
    scale(space, 1 / length, line, line);
    chosen.push(line);
    for (const i of live) if (i !== pivot) project(i, chosen.length - 1);
  }
  const basis = new Float64Array(chosen.length * width);
  chosen.forEach((line, k) => basis.set(line, k * width));
  return {
    basis: { rows: chosen.length, width, values: basis },
    coordinates: {
      rows: chosen.length,
      width: rows,
      values: coordinates.subarray(0, chosen.length * rows),
    },
  };
}

/** Rotates pairs of rows until all are orthogonal (Hestenes, 1958). */
function orthogonalise({ rows, width, values }: Rows): void {
  for (let sweep = 0, isDone = false; sweep < MOST_JACOBI_SWEEPS && !isDone; sweep++) {
    isDone = true;
    for (let p = 0; p < rows * width; p += width) {
      for (let q = p + width; q < rows * width; q += width) {
        let pp = 0;
        let qq = 0;
        let pq = 0;
        for (let k = 0; k < width; k++) {
          pp += values[p + k] * values[p + k];
          qq += values[q + k] * values[q + k];
          pq += values[p + k] * values[q + k];
        }
        const cosine = Math.abs(pq) / (Math.sqrt(pp) * Math.sqrt(qq));
        if (!(cosine > 2 ** -52)) continue;
        // Convergence is quadratic, so a sweep of small rotations is the last.
        if (cosine > 2 ** -30) isDone = false;
        const ratio = (qq - pp) / (2 * pq);
        const t = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
        const c = 1 / Math.sqrt(1 + t * t);
        for (let k = 0; k < width; k++) {
          const first = values[p + k];
          values[p + k] = c * (first - t * values[q + k]);
          values[q + k] = c * (values[q + k] + t * first);
        }
      }
    }
  }
}

/**
 * The leading singular values of A, and its left singular vectors as rows: enough to leave an error
 * within `tolerance`, and at least one. No Gram matrix is formed, so all digits are kept.
 */
export function leftSingular(
  space: Workspace,
  a: Rows,
  tolerance: number,
  mostRows: number,
): { vectors: Rows; singular: Float64Array } {
  const ones = new Float64Array(a.rows).fill(1);
  const largest = a.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const { coordinates } = space.scope(() =>
    rowBasis(
      space,
      { ...a, values: space.copyDoubles(a.values) },
      ones,
      0.3 * Math.min(tolerance, largest),
      a.rows,
    ),
  );
  orthogonalise(coordinates);
  const lines = Array.from({ length: coordinates.rows }, (_, k) => {
    const line = coordinates.values.subarray(k * a.rows, (k + 1) * a.rows);
    return { line, length: Math.sqrt(line.reduce((sum, value) => sum + value * value, 0)) };
  }).sort((p, q) => q.length - p.length);
  for (let lost = 0; lines.length > 1; lines.pop()) {
    lost += lines[lines.length - 1].length ** 2;
    if (lost > 0.9 * tolerance ** 2 && lines.length <= mostRows) break;
  }
  const values = new Float64Array(lines.length * a.rows);
  lines.forEach(({ line, length }, k) =>
    values.set(
      line.map((value) => value / length),
      k * a.rows,
    ),
  );
  return {
    vectors: { rows: lines.length, width: a.rows, values },
    singular: Float64Array.from(lines, ({ length }) => length),
  };
}

// The Gauss–Seidel sweeps of a multigrid cycle for (D − N)·x = b, with sorted rows. Each call takes
// the rows `from` … `to` of the block `top` … `bottom`, which one thread sweeps apart from the others.
// `inverse` holds 1 / D, and the entries of row i after the diagonal start at middles[i].
import type { Doubles, f64, i32, Ints } from './types';

/** Fills `middles`, and counts the rows whose couplings to other blocks come near their diagonal. */
export function findMiddles(
  from: i32,
  to: i32,
  top: i32,
  bottom: i32,
  starts: Ints,
  middles: Ints,
  columns: Ints,
  values: Doubles,
  diagonal: Doubles,
): i32 {
  let exposed = 0;
  for (let i = from; i < to; i++) {
    let middle = starts[i];
    let outside: f64 = 0;
    for (let k = middle, end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      middle += j < i ? 1 : 0;
      if (j < top || j >= bottom) outside += Math.abs(values[k]);
    }
    middles[i] = middle;
    if (outside > 0.9 * Math.abs(diagonal[i])) exposed++;
  }
  return exposed;
}

/** A forward sweep from x = 0, which ignores the other blocks. */
export function sweepFromZero(
  from: i32,
  to: i32,
  top: i32,
  starts: Ints,
  middles: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  b: Doubles,
  x: Doubles,
): void {
  for (let i = from; i < to; i++) {
    let sum = b[i];
    for (let k = starts[i], end = middles[i]; k < end; k++) {
      const j = columns[k];
      if (j >= top) sum += values[k] * x[j];
    }
    x[i] = inverse[i] * sum;
  }
}

/** coarse ← coarse + Pᵀ·r. The residual r of `sweepFromZero` is the couplings that it left out. */
export function addRestrictedResidual(
  from: i32,
  to: i32,
  top: i32,
  starts: Ints,
  middles: Ints,
  columns: Ints,
  values: Doubles,
  x: Doubles,
  pStarts: Ints,
  pColumns: Ints,
  pValues: Doubles,
  coarse: Doubles,
): void {
  for (let i = from, k = starts[from], t = pStarts[from]; i < to; i++) {
    let sum: f64 = 0;
    const middle = middles[i];
    if (top > 0) for (; k < middle && columns[k] < top; k++) sum += values[k] * x[columns[k]];
    const end = starts[i + 1];
    for (k = middle; k < end; k++) sum += values[k] * x[columns[k]];
    for (const last = pStarts[i + 1]; t < last; t++) {
      const c = pColumns[t];
      coarse[c] += pValues[t] * sum;
    }
  }
}

/** x ← a backward sweep from `old`, which alone is read for the other blocks. */
export function sweepBack(
  from: i32,
  to: i32,
  bottom: i32,
  starts: Ints,
  middles: Ints,
  columns: Ints,
  values: Doubles,
  inverse: Doubles,
  b: Doubles,
  old: Doubles,
  x: Doubles,
): void {
  for (let i = to - 1; i >= from; i--) {
    let sum = b[i];
    const middle = middles[i];
    for (let k = starts[i]; k < middle; k++) sum += values[k] * old[columns[k]];
    for (let k = starts[i + 1] - 1; k >= middle; k--) {
      const j = columns[k];
      if (j < bottom) sum += values[k] * x[j];
      else sum += values[k] * old[j];
    }
    x[i] = inverse[i] * sum;
  }
}

/** y ← x + P·coarse */
export function addInterpolated(
  from: i32,
  to: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  coarse: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = from, k = starts[from]; i < to; i++) {
    let sum = x[i];
    for (const end = starts[i + 1]; k < end; k++) sum += values[k] * coarse[columns[k]];
    y[i] = sum;
  }
}

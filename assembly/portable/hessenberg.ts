import type { Doubles, f64, i32 } from './types';

/**
 * b ← (H + shift·I)⁻¹·b for an upper Hessenberg H, whose column j begins at h[j·n]. Rotations of
 * neighbouring columns make it triangular from the last column back, and each finished column is
 * used at once, so H is only read. `spare` holds 3·n numbers.
 */
export function solveShiftedHessenberg(
  n: i32,
  h: Doubles,
  shift: f64,
  b: Doubles,
  spare: Doubles,
): void {
  for (let i = 0; i < n; i++) spare[i] = h[(n - 1) * n + i];
  spare[n - 1] += shift;
  for (let k = n - 1; k > 0; k--) {
    const column = (k - 1) * n;
    const below: f64 = h[column + k];
    const largest: f64 = Math.max(Math.abs(below), Math.abs(spare[k]));
    const p: f64 = spare[k] / largest;
    const q: f64 = below / largest;
    const length: f64 = Math.sqrt(p * p + q * q);
    const cosine: f64 = p / length;
    const sine: f64 = q / length;
    const unknown: f64 = b[k] / (length * largest);
    for (let i = 0; i < k; i++) {
      const entry: f64 = h[column + i];
      b[i] -= unknown * (cosine * spare[i] + sine * entry);
      spare[i] = cosine * entry - sine * spare[i];
    }
    b[k - 1] -= unknown * sine * shift;
    spare[k - 1] += cosine * shift;
    b[k] = unknown;
    spare[n + k] = cosine;
    spare[2 * n + k] = sine;
  }
  b[0] /= spare[0];
  for (let k = 1; k < n; k++) {
    const before: f64 = b[k - 1];
    b[k - 1] = spare[n + k] * before + spare[2 * n + k] * b[k];
    b[k] = spare[n + k] * b[k] - spare[2 * n + k] * before;
  }
}

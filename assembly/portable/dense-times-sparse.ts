import type { Doubles, Ints, f64, i32 } from './types';

/** C ← C + A·B, for the `depth` compressed rows of B. `from` and `to` are multiples of 4. */
export function addDenseTimesSparse(
  from: i32,
  to: i32,
  a: Doubles,
  aStride: i32,
  depth: i32,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  c: Doubles,
  cStride: i32,
): void {
  for (let i = from; i < to; i += 4) {
    for (let k = 0, at = i * aStride; k < depth; k++, at++) {
      const a0: f64 = a[at];
      const a1: f64 = a[at + aStride];
      const a2: f64 = a[at + 2 * aStride];
      const a3: f64 = a[at + 3 * aStride];
      for (let entry = starts[k], end = starts[k + 1]; entry < end; entry++) {
        const value: f64 = values[entry];
        const target = i * cStride + columns[entry];
        c[target] += a0 * value;
        c[target + cStride] += a1 * value;
        c[target + 2 * cStride] += a2 * value;
        c[target + 3 * cStride] += a3 * value;
      }
    }
  }
}

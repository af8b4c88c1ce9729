// Relaxation for (D − N)·x = b. `inverse` holds 1 / D.
import { Doubles, Ints, at, int, intTail, set, tail } from './memory';
import { rowProduct } from './sparse';

/** y ← (1 − ω)·x + ω·D⁻¹(b + N·x). Returns ‖y − x‖₂². */
export function jacobi(
  from: i32, to: i32, starts: Ints, columns: Ints, values: Doubles, inverse: Doubles,
  omega: f64, b: Doubles, x: Doubles, y: Doubles,
): f64 {
  let squares: f64 = 0;
  for (let i = from; i < to; i++) {
    const sum = at(b, i) + rowProduct(int(starts, i), int(starts, i + 1), columns, values, x);
    const next = (1 - omega) * at(x, i) + omega * at(inverse, i) * sum;
    squares += (next - at(x, i)) * (next - at(x, i));
    set(y, i, next);
  }
  return squares;
}

@inline
function spreadOne(
  k: usize, source: Ints, target: Ints, value: Doubles, scaled: bool, a: f64, x: Doubles, y: Doubles,
): void {
  const j = load<i32>(target + 4 * k);
  const weight = scaled ? a * load<f64>(value + 8 * k) : load<f64>(value + 8 * k);
  set(y, j, at(y, j) + weight * at(x, load<i32>(source + 4 * k)));
}

/** Four edges at a time. It is inlined with constants for `step` and `scaled`. */
@inline
function spreadFours(
  first: i32, end: i32, step: i32, sources: Ints, targets: Ints, values: Doubles,
  scaled: bool, a: f64, x: Doubles, y: Doubles,
): void {
  const lowest = step > 0 ? 0 : 3;
  let source = intTail(sources, first - lowest);
  let target = intTail(targets, first - lowest);
  let value = tail(values, first - lowest);
  for (const last = intTail(sources, end - lowest); source != last; source += 16 * step) {
    spreadOne(lowest, source, target, value, scaled, a, x, y);
    spreadOne(lowest + step, source, target, value, scaled, a, x, y);
    spreadOne(lowest + 2 * step, source, target, value, scaled, a, x, y);
    spreadOne(lowest + 3 * step, source, target, value, scaled, a, x, y);
    target += 16 * step;
    value += 32 * step;
  }
}

/**
 * y[target] ← y[target] + a·value·x[source], from edge `first` towards `end` in steps of ±1. With
 * x = y, and the edges of a triangle in order, this is a Gauss–Seidel sweep.
 */
export function spread(
  first: i32, end: i32, sources: Ints, targets: Ints, values: Doubles, a: f64, x: Doubles, y: Doubles,
): void {
  const step = first < end ? 1 : -1;
  let k = first;
  for (; (end - k) & 3; k += step) spreadOne(k, sources, targets, values, true, a, x, y);
  if (step > 0 && a == 1) spreadFours(k, end, 1, sources, targets, values, false, a, x, y);
  else if (step > 0) spreadFours(k, end, 1, sources, targets, values, true, a, x, y);
  else if (a == 1) spreadFours(k, end, -1, sources, targets, values, false, a, x, y);
  else spreadFours(k, end, -1, sources, targets, values, true, a, x, y);
}

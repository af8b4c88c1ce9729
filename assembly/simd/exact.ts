// Error-free transformations: each gives exactly what one floating-point operation rounded away.

/** a + b − sum, where sum = fl(a + b) (Knuth's two-sum). */
@inline
export function sumError(a: f64, b: f64, sum: f64): f64 {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** `sumError` in each lane. */
@inline
export function sumErrors(a: v128, b: v128, sum: v128): v128 {
  const part = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, part)), f64x2.sub(b, part));
}

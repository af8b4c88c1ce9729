// Error-free transformations: each gives exactly what one floating-point operation rounded away.

const SPLITTER: f64 = 134217729; // 2²⁷ + 1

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

@inline
function upperHalves(a: v128): v128 {
  const scaled = f64x2.mul(a, f64x2.splat(SPLITTER));
  return f64x2.sub(scaled, f64x2.sub(scaled, a));
}

/** a·b − product in each lane, where product = fl(a·b) (Dekker's two-product). */
@inline
export function productErrors(a: v128, b: v128, product: v128): v128 {
  const aHigh = upperHalves(a);
  const bHigh = upperHalves(b);
  const aLow = f64x2.sub(a, aHigh);
  const bLow = f64x2.sub(b, bHigh);
  let error = f64x2.sub(f64x2.mul(aHigh, bHigh), product);
  error = f64x2.add(error, f64x2.mul(aHigh, bLow));
  error = f64x2.add(error, f64x2.mul(aLow, bHigh));
  return f64x2.add(error, f64x2.mul(aLow, bLow));
}

// Error-free transformations: each gives exactly what one floating-point operation rounded away.

const SPLITTER = 2 ** 27 + 1;

/** a + b − sum, where sum = fl(a + b) (Knuth's two-sum). */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** a·b − product, where product = fl(a·b) (Dekker's two-product). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Σ xᵢ, as if summed in twice the precision and rounded once. */
export function accurateSum(from: number, to: number, x: Float64Array): number {
  let total = 0;
  let error = 0;
  for (let i = from; i < to; i++) {
    const next = total + x[i];
    error += sumError(total, x[i], next);
    total = next;
  }
  return total + error;
}

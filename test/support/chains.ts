import fc from 'fast-check';
import { expect } from 'vitest';
import { seededRandom } from '../../src/base/random';
import { proportional, toDoubles } from './exact';

export const BACKENDS = ['wasm', 'js'];

export const square = (n, entry) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));

export function denseOf(chain) {
  const { indptr, indices, data } = chain.toMatrix();
  const rows = square(chain.size, () => 0);
  rows.forEach((row, i) => {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] = data[k];
  });
  return rows;
}

export function shuffled(n, random) {
  const order = Array.from({ length: n }, (_, i) => i);
  for (let i = n - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

/** The rates of an irreducible chain, spread evenly over `orders` orders of magnitude. */
export function randomRates(n, density, orders, seed) {
  const random = seededRandom(seed);
  const rate = () => 10 ** (orders * (random() - 0.5));
  const rows = square(n, (i, j) => (i !== j && random() < density ? rate() : 0));
  shuffled(n, random).forEach(
    (state, k, ring) => n > 1 && (rows[state][ring[(k + 1) % n]] = rate()),
  );
  return rows;
}

export const arbitraryRates = (most, orders) =>
  fc
    .tuple(fc.integer({ min: 2, max: most }), fc.constantFrom(0, 0.1, 0.3, 1), fc.nat())
    .map(([n, density, seed]) => randomRates(n, density, orders, seed));

export const holds = (numRuns, ...property) =>
  fc.assert(fc.property(...property), { numRuns, seed: 1 });

/** The rates of a birth–death chain, as triplets. */
export function ladder(n, up, down) {
  const steps = Array.from({ length: n - 1 }, (_, i) => i);
  return {
    shape: [n, n],
    row: steps.flatMap((i) => [i, i + 1]),
    col: steps.flatMap((i) => [i + 1, i]),
    data: steps.flatMap((i) => [up(i), down(i + 1)]),
  };
}

/** The exact law of that chain for whole-number rates, by detailed balance. */
export function ladderLaw(n, up, down) {
  const weights = [1n];
  for (let i = 1; i < n; i++) weights[0] *= BigInt(down(i));
  for (let i = 1; i < n; i++) weights.push((weights[i - 1] * BigInt(up(i - 1))) / BigInt(down(i)));
  return proportional(weights);
}

export const gap = (x, y) => Array.from(x).reduce((sum, each, i) => sum + Math.abs(each - y[i]), 0);

export function expectDistribution(x) {
  expect(x.every((p) => p >= 0)).toBe(true);
  expect(x.reduce((a, b) => a + b)).toBeCloseTo(1, 11);
}

/** The error that `work` throws. */
export function caught(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export function expectRefusal(work, code, message) {
  const error = caught(work);
  expect(error.message).toMatch(message);
  expect(error).toMatchObject({ name: 'InputError', code });
  expect(error.remedy).not.toBe('');
}

/** The law of the gallery's reliability chain with whole rates: a product of two binomials. */
export function reliabilityLaw(size, rates) {
  const [first, second] = [rates.slice(0, 2), rates.slice(2)].map(([failure, repair]) =>
    toDoubles(
      ladderLaw(
        size,
        (i) => repair * (size - 1 - i),
        (i) => failure * i,
      ),
    ),
  );
  return first.flatMap((a) => second.map((b) => a * b));
}

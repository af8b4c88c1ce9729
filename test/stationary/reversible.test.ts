import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AbortError, ConvergenceError, ctmc, stationary } from '../../src';
import { seededRandom } from '../../src/base/random';
import { birthDeath, reliability, tandem } from '../../src/models/gallery';
import {
  BACKENDS,
  caught,
  gap,
  holds,
  ladder,
  ladderLaw,
  reliabilityLaw,
  square,
} from '../support/chains';
import { distance, exactStationary, relativeError, toDoubles } from '../support/exact';
import { randomEdges, reversible } from '../support/meshes';

const method = 'reversible';

/** Rates that are in detailed balance but for their rounding, and a share `noise` of each. */
function nearlyBalanced(size, orders, noise, seed) {
  const random = seededRandom(seed);
  const spread = () => 10 ** (orders * (random() - 0.5));
  const weights = Array.from({ length: size }, spread);
  const rows = square(size, () => 0);
  for (const [i, j] of randomEdges(size, 1, false, seed)) {
    const flow = spread();
    rows[i][j] = (flow / weights[i]) * (1 + noise * random());
    rows[j][i] = flow / weights[j];
  }
  return rows;
}

it('is never further from the exact law than its bound, however near to balance the flows are', () => {
  const cases = [
    fc.integer({ min: 2, max: 12 }),
    fc.constantFrom(1, 20, 200),
    fc.constantFrom(0, 1e-13, 1e-9, 1e-5),
    fc.nat(),
  ];
  holds(150, ...cases, (size, orders, noise, seed) => {
    const rows = nearlyBalanced(size, orders, noise, seed);
    const { distribution, errorBound } = stationary(ctmc(rows), { method, tolerance: 1e-3 });
    expect(distance(distribution, exactStationary(rows))).toBeLessThanOrEqual(errorBound);
    expect(errorBound).toBeLessThan(size ** 2 * (noise + 1e-15));
  });
});

it('solves any graph, with its states in any order', () => {
  holds(30, fc.integer({ min: 2, max: 3000 }), fc.boolean(), fc.nat(), (size, hub, seed) => {
    const edges = randomEdges(size, 0.5, hub, seed);
    const { chain, law } = reversible(size, edges, (i) => 2 ** -(i % 40));
    expect(relativeError(stationary(chain, { method }).distribution, law)).toBeLessThan(1e-14);
  });
});

it.each(BACKENDS)('keeps its digits along a path of 100,000 states, on %s', (backend) => {
  // The weights are 1, 3, 1, 3, …, and a third is rounded.
  const [up, down] = [(i) => (i % 2 ? 1 : 3), (i) => (i % 2 ? 1 : 3)];
  const result = stationary(ctmc(ladder(100_000, up, down)), { method, backend });
  const law = Array.from({ length: 100_000 }, (_, i) => (i % 2 ? 3 : 1) / 200_000);
  expect(relativeError(result.distribution, law)).toBeLessThan(1e-15);
  expect(result.errorBound).toBeLessThan(1e-14);
});

it('crosses a valley that is too deep for doubles', () => {
  const [up, down] = [(i) => (i < 200 ? 1 : 10_000), (i) => (i <= 200 ? 10_000 : 1)];
  const { distribution } = stationary(ctmc(ladder(401, up, down)), { method });
  expect(gap(distribution, toDoubles(ladderLaw(401, up, down)))).toBeLessThan(1e-15);
});

it('finds the rarest components of a product of binomials', () => {
  const size = 100;
  const rates = [1, 20, 30, 1];
  const truth = reliabilityLaw(size, rates);
  const { distribution } = stationary(reliability({ size, rates }), { method });
  expect(relativeError(distribution, truth, 1e-280)).toBeLessThan(1e-14);
});

it.each([
  ['a transition with no reverse', tandem({ size: 5 })],
  ['a cycle that is out of balance', ctmc(nearlyBalanced(8, 1, 1e-4, 1))],
])('refuses a chain with %s', (_, chain) => {
  const error = caught(() => stationary(chain, { method }));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/flows that do not balance.*auto/s);
  expect(error.result.errorBound).toBeGreaterThan(1e-8);
});

it('can be cancelled', () => {
  const controller = new AbortController();
  const options = { method, signal: controller.signal, onProgress: () => controller.abort() };
  expect(() => stationary(birthDeath({ size: 10 }), options)).toThrow(AbortError);
});

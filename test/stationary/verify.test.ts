import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ctmc, dtmc, verifyStationary } from '../../src';
import { arbitraryRates, expectRefusal, holds, ladder } from '../support/chains';
import { distance, exactStationary, toDoubles } from '../support/exact';

it('encloses the exact error tightly, whatever the vector', () => {
  const noise = fc.constantFrom(0, 1e-13, 1e-7, 0.3, -5);
  holds(40, arbitraryRates(8, 12), noise, (rates, size) => {
    const truth = exactStationary(rates);
    const vector = toDoubles(truth).map((p, i) => p + size * Math.cos(i));
    const { errorBound, leastError, passed } = verifyStationary(ctmc(rates), vector);
    const error = distance(vector, truth);
    expect(errorBound).toBeGreaterThanOrEqual(error);
    expect(leastError).toBeLessThanOrEqual(error);
    expect(errorBound - leastError).toBeLessThan(2.1e-9);
    expect(passed).toBe(Math.abs(size) < 1e-8);
  });
});

it('is not fooled by a small residual', () => {
  const chain = ctmc(
    ladder(
      4,
      (i) => (i === 1 ? 1e-12 : 1),
      (i) => (i === 2 ? 3e-12 : 1),
    ),
  );
  expect(verifyStationary(chain, [0.25, 0.25, 0.25, 0.25]).leastError).toBeCloseTo(0.5, 12);
});

it('reports, rather than throws, when it can prove nothing', () => {
  const chain = ctmc(
    ladder(
      300,
      () => 1,
      () => 1.01,
    ),
  );
  const options = { method: 'power', maxIterations: 1 };
  expect(verifyStationary(chain, new Float64Array(300), options)).toEqual({
    errorBound: Infinity,
    leastError: 0,
    passed: false,
  });
});

it('needs a start where there are several classes, and a finite number for each state', () => {
  const chain = dtmc([
    [1, 0],
    [0, 1],
  ]);
  expect(verifyStationary(chain, [0, 1], { initial: 1 }).passed).toBe(true);
  expectRefusal(() => verifyStationary(chain, [0, 1]), 'SEVERAL_CLASSES', /initial/);
  expectRefusal(() => verifyStationary(chain, [1]), 'INVALID_OPTION', /has 1 entries/);
  expectRefusal(() => verifyStationary(chain, [1, NaN]), 'INVALID_OPTION', /Entry 1/);
});

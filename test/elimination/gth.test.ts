import { describe, expect, it } from 'vitest';
import { ctmc, dtmc, stationary } from '../../src';
import { readMatrix } from '../../src/matrix/input';
import { withWorkspace } from '../../src/runtime/workspace';
import { GthFactors } from '../../src/solver/elimination/factors';
import { densePlan } from '../../src/solver/elimination/plan';
import { RateMatrix } from '../../src/solver/operators/rate-matrix';
import {
  arbitraryRates,
  BACKENDS,
  gap,
  holds,
  ladder,
  ladderLaw,
  randomRates,
  square,
} from '../support/chains';
import {
  distance,
  exactHittingTimes,
  exactStationary,
  relativeError,
  toDoubles,
} from '../support/exact';
import { quietRun, times, transposed, vector } from '../support/matrices';
import {
  COURTOIS,
  COURTOIS_VECTOR,
  nearlyUncoupled,
  UNCOUPLED_VECTORS,
} from '../support/published';

describe.each(BACKENDS)('GTH on %s', (backend) => {
  const solve = (chain) => stationary(chain, { method: 'gth', backend });

  it('matches the published vector of the Courtois matrix', () => {
    expect(gap(solve(dtmc(COURTOIS)).distribution, COURTOIS_VECTOR)).toBeLessThan(1e-14);
  });

  it.each([1e-7, 1e-14])('matches the published vector at a coupling of %d', (beta) => {
    expect(
      gap(solve(dtmc(nearlyUncoupled(beta))).distribution, UNCOUPLED_VECTORS[beta]),
    ).toBeLessThan(1e-14);
  });

  it.each([20, 600])(
    'is accurate in every component when rates span %d orders of magnitude',
    (orders) => {
      holds(orders > 100 ? 60 : 100, arbitraryRates(orders > 100 ? 7 : 14, orders), (rows) => {
        const truth = exactStationary(rows);
        const { distribution, errorBound } = solve(ctmc(rows));
        expect(distance(distribution, truth)).toBeLessThanOrEqual(errorBound);
        expect(errorBound).toBeLessThan(1e-12);
        expect(
          relativeError(distribution, toDoubles(truth), orders > 100 ? 1e-50 : 0),
        ).toBeLessThan(1e-14);
      });
    },
  );

  it.each([63, 64, 65, 66, 67, 130, 331])(
    'finds the weights of a reversible dense chain of %d states',
    (n) => {
      const weight = (i) => 2 ** -(i % 40);
      const { distribution } = solve(
        ctmc(square(n, (i, j) => (i === j ? 0 : (1 + ((i * j) % 7)) * weight(j)))),
      );
      const weights = Array.from({ length: n }, (_, i) => weight(i));
      const total = weights.reduce((a, b) => a + b);
      expect(
        relativeError(
          distribution,
          weights.map((w) => w / total),
        ),
      ).toBeLessThan(1e-13);
    },
  );

  it('shares the mass between two wells across a barrier of 1e-380', () => {
    const [n, top] = [801, 400];
    const [up, down] = [(i) => (i < top ? 1 : i === top ? 27 : 9), (i) => (i <= top ? 9 : 1)];
    const truth = ladderLaw(n, up, down);
    const { distribution, errorBound } = solve(ctmc(ladder(n, up, down)));
    expect(distribution[0]).toBeCloseTo(2 / 9, 13);
    expect(distance(distribution, truth)).toBeLessThanOrEqual(errorBound);
    expect(relativeError(distribution, toDoubles(truth), 1e-300)).toBeLessThan(1e-12);
  });

  it('keeps factors that solve in both directions', () => {
    withWorkspace(backend, (space) => {
      const [n, root] = [11, 4];
      const rows = randomRates(n, 0.3, 2, 7);
      const minusQ = square(n, (i, j) => (i === j ? rows[i].reduce((a, b) => a + b) : -rows[i][j]));
      const factors = new GthFactors(
        RateMatrix.load(space, readMatrix(rows)),
        densePlan(n, root),
        quietRun(),
      );
      const z = space.doubles(n);
      factors.hittingTimes(z);
      expect(relativeError(z, toDoubles(exactHittingTimes(rows, root)))).toBeLessThan(1e-14);
      const x = rows.map((_, i) => i - root);
      factors.solve(vector(space, times(transposed(minusQ), x)), z);
      expect(gap(z, x)).toBeLessThan(1e-11);
    });
  });
});

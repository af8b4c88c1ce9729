import { describe, expect, it } from 'vitest';
import {
  AbortError,
  ConvergenceError,
  ctmc,
  expectedVisits,
  hittingProbabilities,
  hittingTimes,
} from '../../src';
import { birthDeath, tandem } from '../../src/models/gallery';
import { STOPPED_METHODS } from '../../src/solver/methods';
import { arbitraryRates, BACKENDS, caught, expectRefusal, holds, ladder } from '../support/chains';
import {
  exactAbsorption,
  exactHittingTimes,
  exactStationary,
  ratio,
  toDoubles,
} from '../support/exact';
import { expectProven, fairGame, gamblersLuck, haddadMonmege, timesToFill } from './cases';

const METHODS = ['auto', ...Object.keys(STOPPED_METHODS)];

describe.each(METHODS)('%s', (method) => {
  const exact = method === 'auto' || method === 'gth';
  /** An iteration may give up on a hard chain, but its bound must hold even then. */
  const outcome = (work) => {
    try {
      return work({ method, maxIterations: 200 });
    } catch (error) {
      if (exact || !(error instanceof ConvergenceError)) throw error;
      return error.result;
    }
  };

  it.each(BACKENDS)('finds the length of a fair game, and who wins, on %s', (backend) => {
    const stakes = Array.from({ length: 41 }, (_, i) => i);
    const result = hittingTimes(fairGame(40), [0, 40], { method, backend });
    expectProven(
      result,
      stakes.map((i) => i * (40 - i)),
    );
    expect(result).toMatchObject({ backend, method: exact ? 'gth' : method });
    expectProven(
      hittingProbabilities(fairGame(40), [40], { method, backend }),
      stakes.map((i) => i / 40),
    );
  });

  it('agrees with elimination on the rare overflow of a tandem queue', () => {
    const chain = tandem({ size: 24, rates: [1, 9, 10] });
    const ask = (options) => hittingProbabilities(chain, [23], { avoid: [0], ...options });
    const expected = ask({ method: 'gth', tolerance: 1e-14 }).values;
    expect(expected[24]).toBeLessThan(1e-20);
    const { values, errorBound } = ask({ method });
    expectProven({ values, errorBound: errorBound + 1e-14 }, expected, 1.1e-8);
  });

  it('meets a tolerance of 2e-15', () => {
    expectProven(
      hittingTimes(birthDeath({ size: 12 }), [11], { method, tolerance: 2e-15 }),
      timesToFill(12, 2),
      2e-15,
    );
  });

  it.each([2, 30])(
    'is never further from the truth than its bound, with rates across %d orders',
    (orders) => {
      const limit = exact || orders === 2 ? 1e-8 : Infinity;
      holds(30, arbitraryRates(9, orders), (rows) => {
        const chain = ctmc(rows);
        expectProven(
          outcome((options) => hittingTimes(chain, [0], options)),
          toDoubles(exactHittingTimes(rows, 0)),
          limit,
        );

        const stopped = rows.map((row, i) => row.map((q) => (i < 2 ? 0 : q)));
        const luck = rows.map((_, i) => toDoubles(exactAbsorption(stopped, i))[0]);
        expectProven(
          outcome((options) => hittingProbabilities(chain, [0], { avoid: [1], ...options })),
          luck,
          limit,
        );

        // Time in each state is in proportion to the law of a chain that restarts at rate 1.
        const { top } = exactStationary(
          rows.with(
            0,
            rows[0].map((_, j) => +(j === 1)),
          ),
        );
        const visits = top.map((t, i) => (i === 0 ? 0 : ratio(t, top[0])));
        expectProven(
          outcome((options) => expectedVisits(chain, { initial: 1, targets: [0], ...options })),
          visits,
          limit,
        );
      });
    },
  );

  it('stops at once when it is cancelled', () => {
    const controller = new AbortController();
    const heard = [];
    const onProgress = (progress) => heard.push(progress) && controller.abort();
    const options = { method, onProgress, signal: controller.signal };
    expect(caught(() => hittingTimes(tandem(), [0], options))).toBeInstanceOf(AbortError);
    expect(heard).toHaveLength(1);
  });
});

describe('extreme values', () => {
  const longOdds = (method) =>
    hittingProbabilities(birthDeath({ size: 301, down: 10 }), [300], { avoid: [0], method });

  it.each(['auto', 'gth', 'bicgstab', 'gmres'])(
    '%s has probabilities of 1e-300 right',
    (method) => {
      const result = longOdds(method);
      expectProven(result, gamblersLuck(301, 10));
      expect(result.values[1] / 9e-300).toBeCloseTo(1, 8);
    },
  );

  it('a hierarchy, which blurs such values, says that it has proven nothing', () => {
    expect(caught(() => longOdds('pairwise')).message).toMatch(/No error bound.*'auto'/);
  });

  it.each([300, 1000])('has the time to fill a queue of %d places right to 1e-10', (n) => {
    const result = hittingTimes(birthDeath({ size: n }), [n - 1], { tolerance: 1e-10 });
    expectProven(result, timesToFill(n, 2), 1e-10);
    expect(result.values[0] / 2 ** n).toBeCloseTo(1, 12);
  });

  it.each([100, 300, 2000])('solves the model of Haddad and Monmege with N = %d', (N) => {
    const { values, errorBound } = hittingProbabilities(haddadMonmege(N), [0]);
    expect(Math.abs(values[N] / 0.7 - 1)).toBeLessThanOrEqual(errorBound);
    const steps = () => hittingTimes(haddadMonmege(N), [0, 2 * N]).values[N];
    if (N === 100) expect(steps() / 1.901475900342344e30).toBeCloseTo(1, 13);
    if (N === 2000) expectRefusal(steps, 'TOO_LARGE', /largest double/);
  });

  it('proves probabilities of 1e-290 on a chain that lingers for 1e90 steps', () => {
    // From a well at 90, one way out is 90 steps uphill and the other 380.
    const chain = ctmc(
      ladder(
        471,
        (i) => (i < 90 ? 10 : 1),
        (i) => (i <= 90 ? 1 : 10),
      ),
    );
    const sums = [0n];
    for (let i = 0; i < 470; i++) sums.push(sums[i] + 10n ** BigInt(i < 90 ? 89 - i : i - 90));
    expectProven(
      hittingProbabilities(chain, [470], { avoid: [0] }),
      sums.map((sum) => ratio(sum, sums[470])),
    );
  });

  it('keeps a chance that is too small for doubles above 0, and a near certainty below 1', () => {
    const chain = birthDeath({ size: 500, down: 10 });
    const up = hittingProbabilities(chain, [499], { avoid: [0] });
    expectProven(up, gamblersLuck(500, 10));
    expect(up.values[1]).toBe(Number.MIN_VALUE);
    expect(hittingProbabilities(chain, [0], { avoid: [499] }).values[1]).toBe(1 - 2 ** -53);
  });

  it.each([1e-300, 1e-31, 1e300])('takes rates of %d', (rate) => {
    expectProven(
      hittingTimes(birthDeath({ size: 5, up: rate, down: 2 * rate }), [4]),
      timesToFill(5, 2).map((t) => t / rate),
    );
  });
});

it('needs few iterations with a hierarchy, in both directions', () => {
  const [chain, options] = [tandem({ size: 64 }), { method: 'pairwise' }];
  expect(hittingTimes(chain, [0], options).iterations).toBeLessThan(40);
  expect(
    expectedVisits(chain, { initial: 4095, targets: [0], ...options }).iterations,
  ).toBeLessThan(60);
});

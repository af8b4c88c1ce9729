import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AbortError, ctmc, dtmc, fundamentals, groupInverse, hittingTimes } from '../../src';
import { seededRandom } from '../../src/base/random';
import { birthDeath } from '../../src/models/gallery';
import {
  arbitraryRates,
  BACKENDS,
  caught,
  denseOf,
  expectRefusal,
  gap,
  holds,
  ladder,
  randomRates,
  square,
} from '../support/chains';
import { exactStationary, relativeError, toDoubles } from '../support/exact';
import { times } from '../support/matrices';
import { COURTOIS, nearlyUncoupled } from '../support/published';
import { oz } from './cases';
import { exactPassages, largest, minus, negatedGenerator, product, unflatten } from './dense';

function expectGroupInverse(rows, result) {
  const [A, G] = [negatedGenerator(rows), unflatten(result)];
  const [AG, GA] = [product(A, G), product(G, A)];
  const allowed = 1e-13 * rows.length * Math.max(largest(A) * largest(G), 1);
  expect(largest(minus(product(AG, A), A))).toBeLessThanOrEqual(allowed * largest(A));
  expect(largest(minus(product(GA, G), G))).toBeLessThanOrEqual(allowed * largest(G));
  expect(largest(minus(AG, GA))).toBeLessThanOrEqual(allowed);
}

/** G from exact passage times: gᵢⱼ = πⱼ·(Σₖ πₖ·mₖⱼ − mᵢⱼ). */
function exactInverse(rows) {
  const [law, M] = [toDoubles(exactStationary(rows)), exactPassages(rows)];
  const [means] = product([law], M);
  return square(rows.length, (i, j) => law[j] * (means[j] - M[i][j]));
}

describe.each(BACKENDS)('groupInverse on %s', (backend) => {
  it('meets its three defining equations', () => {
    holds(60, arbitraryRates(24, 4), (rows) =>
      expectGroupInverse(rows, groupInverse(ctmc(rows), { backend })),
    );
  });

  it('meets them on reducible chains', () => {
    holds(60, fc.integer({ min: 1, max: 20 }), fc.nat(), (n, seed) => {
      const random = seededRandom(seed);
      const rows = square(n, (i, j) => (i !== j && random() < 1.3 / n ? 0.1 + random() : 0));
      expectGroupInverse(rows, groupInverse(ctmc(rows), { backend }));
    });
  });

  it('meets them across several blocks, with one closed class or many', () => {
    const rows = randomRates(135, 0.1, 2, 1);
    expectGroupInverse(rows, groupInverse(ctmc(rows), { backend }));
    const absorbing = rows.map((row, i) => row.map((q) => (i % 2 === 0 ? 0 : q)));
    expectGroupInverse(absorbing, groupInverse(ctmc(absorbing), { backend }));
  });
});

describe('groupInverse', () => {
  it('is accurate relative to its largest entry, however the chain is conditioned', () => {
    const check = (rows) => {
      const expected = exactInverse(rows);
      expect(largest(minus(unflatten(groupInverse(ctmc(rows))), expected))).toBeLessThan(
        1e-13 * largest(expected),
      );
    };
    holds(40, arbitraryRates(7, 30), check);
    check(nearlyUncoupled(1e-14));
  });

  it('finds a likely root when the first guess is rare, or overflows', () => {
    for (const n of [30, 130]) {
      // The last two states hold on to what starts in them, and are hardly ever reached.
      const chain = ctmc(
        ladder(
          n,
          (i) => (i === n - 2 ? 1e-9 : 1e-3),
          (i) => (i === n - 1 ? 1e-9 : i === n - 2 ? 1e-15 : 1),
        ),
      );
      expectGroupInverse(denseOf(chain), groupInverse(chain));
      expect(groupInverse(chain).data[0]).toBeCloseTo(1e-3 / 0.999, 15);
    }
  });

  it('gives the same on two threads', () => {
    const chain = birthDeath({ size: 900, up: 1, down: 1 });
    const [one, two] = [1, 2].map((threads) => groupInverse(chain, { threads }).data);
    expect(two.every((g, k) => g === one[k])).toBe(true);
    // The trace is Σ 1/λ over the eigenvalues of a path's Laplacian.
    expect(
      one.reduce((sum, g, k) => (k % 901 === 0 ? sum + g : sum), 0) / ((900 ** 2 - 1) / 6),
    ).toBeCloseTo(1, 12);
  });

  it('refuses what would not fit, before allocating it', () => {
    expectRefusal(
      () => groupInverse(birthDeath({ size: 100_000 })),
      'TOO_LARGE',
      /100,000 × 100,000.*hittingTimes/,
    );
    expectRefusal(
      () => fundamentals(birthDeath({ size: 15_000 })),
      'TOO_LARGE',
      /15,000 states needs.*GiB/,
    );
    expectRefusal(
      () =>
        groupInverse(
          ctmc([
            [0, 1e-320],
            [1e-320, 0],
          ]),
        ),
      'TOO_LARGE',
      /largest double/,
    );
    expectRefusal(() => groupInverse(oz(), { tolerance: 1 }), 'INVALID_OPTION', /no option/);
  });

  it('reports progress and can be cancelled', () => {
    const heard = [];
    groupInverse(birthDeath({ size: 200, down: 1 }), {
      onProgress: ({ fraction }) => heard.push(fraction),
    });
    expect(heard).toEqual(heard.toSorted((a, b) => a - b));
    expect(heard.at(-1)).toBe(1);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(caught(() => groupInverse(oz(), options))).toBeInstanceOf(AbortError);
  });
});

describe('fundamentals', () => {
  it('gives the published values for the Land of Oz', () => {
    const model = fundamentals(oz());
    expect(gap(model.distribution, [0.4, 0.2, 0.4])).toBeLessThanOrEqual(model.errorBound);
    expect(
      gap(
        model.groupInverse().data,
        [56, -12, -44, -24, 48, -24, -44, -12, 56].map((g) => g / 75),
      ),
    ).toBeLessThan(1e-14);
    expect(
      gap(model.passageTimes().data, [0, 4, 10 / 3, 8 / 3, 0, 8 / 3, 10 / 3, 4, 0]),
    ).toBeLessThan(1e-14);
    expect(model.kemeny()).toBeCloseTo(32 / 15, 14);
    expect(model.conditionNumber()).toBeCloseTo(56 / 75, 14);
  });

  it('has every passage time right, with rates across 30 orders', () => {
    const check = (rows) => {
      const { data, errorEstimate } = fundamentals(ctmc(rows)).passageTimes();
      expect(relativeError(data, exactPassages(rows).flat())).toBeLessThanOrEqual(errorEstimate);
      expect(errorEstimate).toBeLessThanOrEqual(1e-8);
    };
    for (const orders of [1, 8, 30]) holds(20, arbitraryRates(8, orders), check);
    [COURTOIS, nearlyUncoupled(1e-14)].forEach(check);
  });

  it('has the short passages of a queue right beside those of 1e45', () => {
    const chain = birthDeath({ size: 150 });
    const M = unflatten(fundamentals(chain).passageTimes());
    for (const j of [0, 74, 75, 149])
      expect(
        relativeError(
          M.map((row) => row[j]),
          Array.from(hittingTimes(chain, [j]).values),
        ),
      ).toBeLessThan(1e-13);
    expectRefusal(
      () => fundamentals(birthDeath({ size: 40, down: 1e10 })).passageTimes(),
      'TOO_LARGE',
      /passage time/,
    );
  });

  it('has sensitivities that match central differences of exact solutions', () => {
    const rows = randomRates(6, 1, 1, 3);
    const rewards = [3, -1, 0, 2, 5, 1];
    const model = fundamentals(ctmc(rows));
    const byReward = unflatten(model.rewardSensitivity(rewards));
    for (const [i, j] of [
      [0, 1],
      [4, 2],
      [5, 0],
    ]) {
      const [above, below] = [1e-5, -1e-5].map((h) =>
        toDoubles(exactStationary(rows.with(i, rows[i].with(j, rows[i][j] + h)))),
      );
      const slope = above.map((p, k) => (p - below[k]) / 2e-5);
      expect(gap(model.sensitivity(i, j), slope)).toBeLessThan(1e-9);
      expect(byReward[i][j]).toBeCloseTo(times([slope], rewards)[0], 8);
    }
  });

  it('takes a chain of one state, and refuses a reducible one', () => {
    const model = fundamentals(dtmc([[1]]));
    model.updateRow(0, [1]);
    expect([model.distribution[0], model.kemeny(), model.passageTimes().data[0]]).toEqual([
      1, 0, 0,
    ]);
    expectRefusal(
      () =>
        fundamentals(
          dtmc([
            [1, 0],
            [0.5, 0.5],
          ]),
        ),
      'SEVERAL_CLASSES',
      /reducible/,
    );
  });
});

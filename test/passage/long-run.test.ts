import { describe, expect, it } from 'vitest';
import {
  ConvergenceError,
  ctmc,
  dtmc,
  fundamentals,
  longRunReward,
  pageRank,
  rewardSensitivity,
} from '../../src';
import { birthDeath, tandem } from '../../src/models/gallery';
import {
  arbitraryRates,
  caught,
  expectDistribution,
  expectRefusal,
  gap,
  holds,
  square,
} from '../support/chains';
import { distance, exactStationary, toDoubles } from '../support/exact';
import { times } from '../support/matrices';

describe('longRunReward', () => {
  it('finds the mean length and the throughput of a queue', () => {
    const chain = birthDeath({ size: 60 });
    const lengths = Array.from({ length: 60 }, (_, i) => i);
    const { value, values, errorBound } = longRunReward(chain, lengths);
    expect(Math.abs(value - 1)).toBeLessThanOrEqual(errorBound);
    expect(new Set(values)).toEqual(new Set([value]));
    const transitionRewards = square(60, (i, j) => +(j < i));
    expect(longRunReward(chain, lengths.fill(0), { transitionRewards }).value).toBeCloseTo(1, 14);
  });

  it('stays within its bound for rewards of both signs', () => {
    holds(40, arbitraryRates(9, 12), (rows) => {
      const rewards = rows.map((_, i) => 5 - i * i);
      const { value, errorBound } = longRunReward(ctmc(rows), rewards);
      expect(
        Math.abs(value - times([toDoubles(exactStationary(rows))], rewards)[0]),
      ).toBeLessThanOrEqual(errorBound);
      expect(errorBound).toBeLessThanOrEqual(59e-8);
    });
  });

  it('mixes the closed classes for each transient state', () => {
    const chain = dtmc([
      [0.5, 0.125, 0, 0.375],
      [0, 0, 1, 0],
      [0, 1, 0, 0],
      [0, 0, 0, 1],
    ]);
    const rewards = [100, 2, 6, -4];
    const { value, values, errorBound } = longRunReward(chain, rewards);
    expect(value).toBeUndefined();
    expect(gap(values, [-2, 4, 4, -4])).toBeLessThanOrEqual(errorBound);
    expect(errorBound).toBeLessThan(1e-10);
    expect(longRunReward(chain, rewards, { initial: [0.5, 0.5, 0, 0] }).value).toBeCloseTo(1, 14);
    expectRefusal(() => longRunReward(chain, [1]), 'INVALID_OPTION', /`rewards` has 1 entries/);
    expectRefusal(() => longRunReward(chain), 'INVALID_OPTION', /`rewards` is undefined/);
  });
});

describe('rewardSensitivity', () => {
  it('differentiates the availability μ / (λ + μ)', () => {
    const { value, derivatives } = rewardSensitivity(
      ctmc([
        [0, 1],
        [3, 0],
      ]),
      [1, 0],
    );
    expect(value).toBe(0.75);
    expect(gap(derivatives.data, [-3 / 16, 1 / 16])).toBeLessThan(1e-15);
  });

  it.each(['auto', 'bicgstab', 'gmres'])('agrees with the group inverse, by %s', (method) => {
    const chain = tandem({ size: 10 });
    const rewards = Array.from({ length: 100 }, (_, i) => 1e6 + (i % 10));
    const model = fundamentals(chain);
    const dense = model.rewardSensitivity(rewards.map((r) => r - 1e6)).data;
    const { derivatives, distribution, bias } = rewardSensitivity(chain, rewards, { method });
    for (let i = 0; i < 100; i++) {
      for (let k = derivatives.indptr[i]; k < derivatives.indptr[i + 1]; k++)
        expect(derivatives.data[k]).toBeCloseTo(dense[100 * i + derivatives.indices[k]], 8);
    }
    expect(distribution[3] * (bias[77] - bias[3])).toBeCloseTo(dense[377], 8);
    expect(times([Array.from(distribution)], bias)[0]).toBeCloseTo(0, 12);
  });

  it('is zero for a constant reward, and needs one closed class', () => {
    expect(rewardSensitivity(birthDeath({ size: 3 }), [7, 7, 7]).derivatives.data).toEqual(
      new Float64Array(4),
    );
    expectRefusal(
      () =>
        rewardSensitivity(
          dtmc([
            [1, 0],
            [0, 1],
          ]),
          [1, 0],
        ),
      'SEVERAL_CLASSES',
      /2 closed classes/,
    );
  });
});

describe('pageRank', () => {
  it('tells three linked nodes from 1,997 others', () => {
    const links = { shape: [2000, 2000], row: [0, 1], col: [1, 2], data: [1, 1] };
    const { distribution, errorBound } = pageRank(links);
    const finer = pageRank(links, { tolerance: 1e-13 }).distribution;
    [4.99395108e-4, 9.23880949e-4, 1.284693914e-3, 4.99395108e-4].forEach((p, i) => {
      expect(Math.abs(distribution[i] - p)).toBeLessThan(errorBound + 5e-13);
      expect(finer[i]).toBeCloseTo(p, 12);
    });
    expectDistribution(distribution);
  });

  it.each([
    [{}],
    [{ damping: 0 }],
    [{ damping: 1 - 2 ** -16 }],
    [{ personalization: [0, 3, 1, 0, 0, 0, 0, 0] }],
    [
      {
        personalization: [0, 3, 1, 0, 0, 0, 0, 0],
        dangling: [1, 0, 0, 0, 0, 0, 0, 1],
        method: 'gauss-seidel',
      },
    ],
  ])('is within its bound of the exact surfer with %j', (options) => {
    // Weights and damping are binary fractions, so the dense matrix is exact.
    const links = square(8, (i, j) =>
      i % 3 === 2 ? 0 : +(j === i) + 2 * +(j === (i + 1) % 8) + +(j === (3 * i + 2) % 7),
    );
    const {
      damping = 0.875,
      personalization = links.map(() => 1),
      dangling = personalization,
    } = options;
    const share = (weights, j) => weights[j] / weights.reduce((a, b) => a + b);
    const surfer = square(
      8,
      (i, j) =>
        damping * share(i % 3 === 2 ? dangling : links[i], j) +
        (1 - damping) * share(personalization, j),
    );
    const { distribution, errorBound } = pageRank(links, { damping, ...options });
    expect(distance(distribution, exactStationary(surfer))).toBeLessThanOrEqual(errorBound);
    expect(errorBound).toBeLessThanOrEqual(1e-8);
    const byColumns = square(8, (i, j) => links[j][i]);
    expect(
      pageRank(byColumns, { damping, ...options, orientation: 'columns' }).distribution,
    ).toEqual(distribution);
  });

  it('takes huge weights, and throws with the nodes alone when it must stop', () => {
    expect(gap(pageRank(square(3, () => 1e308)).distribution, [1 / 3, 1 / 3, 1 / 3])).toBeLessThan(
      1e-15,
    );
    const path = square(30, (i, j) => +(j === i - 1));
    const error = caught(() => pageRank(path, { method: 'power', maxIterations: 2 }));
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.result.distribution).toHaveLength(30);
  });

  it.each([
    [[[0, 1]], {}, 'INVALID_MATRIX', /1 rows and 2 columns/],
    [
      [
        [0, 0],
        [-1, 0],
      ],
      {},
      'INVALID_MATRIX',
      /Row 1 .* column 0/,
    ],
    [[[1]], { damping: 1 }, 'INVALID_OPTION', /`damping`/],
    [[[1]], { personalization: [0] }, 'INVALID_OPTION', /zero everywhere/],
    [[[1]], { dangling: [1, 1] }, 'INVALID_OPTION', /2 entries/],
    [[[1]], { method: 'guess' }, 'INVALID_OPTION', /`method`/],
  ])('refuses %j with %j', (graph, options, code, message) => {
    expectRefusal(() => pageRank(graph, options), code, message);
  });
});

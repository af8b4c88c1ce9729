import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  absorptionProbabilities,
  ConvergenceError,
  ctmc,
  dtmc,
  expectedVisits,
  hittingProbabilities,
  hittingTimes,
} from '../../src';
import { readChain } from '../../src/io';
import { birthDeath, expander } from '../../src/models/gallery';
import { caught, expectRefusal, holds, square } from '../support/chains';
import { exactAbsorption, ratio } from '../support/exact';
import { dataPath, itWithData } from '../support/public-data';
import { expectProven, fairGame, TWO_ENDS } from './cases';
import { unflatten } from './dense';

describe('the graph', () => {
  it('settles 0, 1 and infinity without a solve', () => {
    const chain = dtmc(TWO_ENDS);
    expect(hittingProbabilities(chain, [4, 5])).toMatchObject({
      values: new Float64Array(6).fill(1),
      errorBound: 0,
      method: 'graph',
    });
    const never = Infinity;
    expect(hittingTimes(chain, [5])).toMatchObject({
      values: Float64Array.of(never, never, never, never, never, 0),
      errorBound: 0,
    });
    expect(Array.from(hittingTimes(chain, [4]).values.slice(3))).toEqual([1, 0, never]);
  });

  it('stops at a state to avoid, unless it is a target too', () => {
    const chain = dtmc(TWO_ENDS);
    expectProven(hittingProbabilities(chain, [5], { avoid: [2, 5] }), [0.005, 0.01, 0, 0, 0, 1]);
    expect(hittingTimes(chain, [3, 5], { avoid: [2] }).values[0]).toBe(Infinity);
    expect(hittingTimes(chain, [3, 5], { avoid: [] }).values[0]).toBeLessThan(Infinity);
  });

  it('agrees with exact absorption on any graph', () => {
    const rate = fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, fc.integer({ min: 1, max: 9 }));
    holds(80, fc.array(rate, { minLength: 49, maxLength: 49 }), (rates) => {
      const rows = square(7, (i, j) => (i === j ? 0 : rates[7 * i + j]));
      const result = absorptionProbabilities(ctmc(rows));
      const ends = result.classes.flat();
      const stopped = rows.map((row, i) => row.map((q) => (ends.includes(i) ? 0 : q)));
      const exact = rows.map((_, i) => exactAbsorption(stopped, i));
      result.classes.forEach((states, c) => {
        const expected = exact.map(({ top, bottom }) =>
          ratio(
            states.reduce((sum, j) => sum + top[j], 0n),
            bottom,
          ),
        );
        const column = {
          values: unflatten(result).map((row) => row[c]),
          errorBound: result.errorBound,
        };
        for (const found of [column, hittingProbabilities(ctmc(rows), [states[0]])]) {
          expectProven(found, expected);
          expect(Array.from(found.values, (p) => p % 1 === 0)).toEqual(
            expected.map((p) => p % 1 === 0),
          );
        }
      });
    });
  });
});

describe('absorption and visits', () => {
  it('ends in state 5 with probability 9/208', () => {
    const { classes, shape, data } = absorptionProbabilities(dtmc(TWO_ENDS));
    expect([classes, shape]).toEqual([
      [[3, 4], [5]],
      [6, 2],
    ]);
    expect(data[0]).toBeCloseTo(199 / 208, 15);
    expect(data[1]).toBeCloseTo(9 / 208, 15);
    expect(hittingProbabilities(dtmc(TWO_ENDS), [5]).values[0]).toBeCloseTo(9 / 208, 15);
  });

  it('counts the visits of a fair game, self-loops and the start included', () => {
    const visits = [Infinity, 1.5, 1, 0.5, Infinity];
    expectProven(expectedVisits(fairGame(4), { initial: 1 }), visits);
    expectProven(expectedVisits(fairGame(4), { initial: [0.5, 0.5, 0, 0, 0], targets: [0, 3] }), [
      0,
      2 / 3,
      1 / 3,
      0,
      0,
    ]);
    expectProven(
      expectedVisits(
        dtmc(
          [
            [0.75, 0.25],
            [0, 1],
          ],
          { initial: 0 },
        ),
      ),
      [4, Infinity],
    );
    expectProven(expectedVisits(dtmc(TWO_ENDS), { initial: 3 }), [0, 0, 0, Infinity, Infinity, 0]);
    expectRefusal(() => expectedVisits(fairGame(4)), 'INVALID_OPTION', /`initial`/);
  });

  it('refuses a table that would not fit', () => {
    const chain = ctmc({ shape: [30_000, 30_000], row: [], col: [], data: [] });
    expectRefusal(() => absorptionProbabilities(chain), 'TOO_LARGE', /30,000 × 30,000/);
  });
});

describe('rewards on the way', () => {
  const P = [
    [0.5, 0.5, 0, 0],
    [0, 0.75, 0.25, 0],
    [0, 0, 0, 1],
    [0, 0, 0, 1],
  ];

  it('adds those of states, moves and self-loops, and is exactly 0 where none is left', () => {
    expectProven(hittingTimes(dtmc(P), [3], { rewards: [3, 5, 0, 7] }), [26, 20, 0, 0]);
    const transitionRewards = {
      shape: [4, 4],
      row: [0, 1, 1, 2],
      col: [1, 1, 2, 0],
      data: [10, 2, 100, 9],
    };
    const { values } = hittingTimes(dtmc(P), [3], { transitionRewards });
    expect(Array.from(values)).toEqual([116, 106, 0, 0]);
    expectProven(
      hittingTimes(
        ctmc([
          [0, 4],
          [0, 0],
        ]),
        [1],
        {
          rewards: [2, 0],
          transitionRewards: [
            [5, 3],
            [0, 0],
          ],
        },
      ),
      [3.5, 0],
    );
  });

  it('gives the length of a fair game to a player who wins it', () => {
    const expected = Array.from({ length: 21 }, (_, i) => (i === 0 ? Infinity : (400 - i * i) / 3));
    expectProven(hittingTimes(fairGame(20), [20], { conditional: true }), expected);
    const transitionRewards = square(21, (i, j) => +(j > i));
    const wins = expected.map((steps, i) => (steps + 20 - i) / 2);
    expectProven(hittingTimes(fairGame(20), [20], { conditional: true, transitionRewards }), wins);
    const hopeless = () =>
      hittingTimes(birthDeath({ size: 500, down: 10 }), [499], { avoid: [0], conditional: true });
    expectRefusal(hopeless, 'INVALID_OPTION', /too rare/);
  });
});

it('iterates on a chain that would fill in, and throws with its best result when it must stop', () => {
  const chain = expander({ size: 4000 });
  const { method, values } = hittingTimes(chain, [0]);
  expect(method).not.toBe('gth');
  const { indptr, indices, data } = chain.toMatrix();
  for (const i of [1, 1234, 3999]) {
    const drift = data
      .subarray(indptr[i], indptr[i + 1])
      .reduce((sum, q, k) => sum + q * values[indices[indptr[i] + k]], 0);
    expect(drift).toBeCloseTo(-1, 7);
  }
  const error = caught(() => hittingTimes(chain, [0], { method: 'bicgstab', maxIterations: 2 }));
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/after 2 iterations.*maxIterations/);
  expect(error.result.values.every((value) => value >= 0)).toBe(true);
});

it.each([
  [[], {}, 'INVALID_OPTION', /`targets` is empty/],
  ['b', {}, 'INVALID_OPTION', /list of states/],
  [['c'], {}, 'UNKNOWN_STATE', /"c".*"a", "b"/],
  [[2], {}, 'UNKNOWN_STATE', /0 to 1/],
  [[1], { avoid: [0.5] }, 'UNKNOWN_STATE', /`avoid`/],
  [[1], { rewards: [1] }, 'INVALID_OPTION', /1 entries/],
  [[1], { rewards: [-1, 0] }, 'INVALID_OPTION', /rewards\[0\]/],
  [[1], { transitionRewards: [[1]] }, 'INVALID_OPTION', /2 × 2/],
  [
    [1],
    {
      transitionRewards: [
        [0, -1],
        [0, 0],
      ],
    },
    'INVALID_OPTION',
    /"a" to "b"/,
  ],
  [[1], { method: 'sor' }, 'INVALID_OPTION', /"gth"/],
])('refuses the targets %j with %j', (targets, options, code, message) => {
  const chain = ctmc(
    [
      [0, 1],
      [1, 0],
    ],
    { states: ['a', 'b'] },
  );
  expectRefusal(() => hittingTimes(chain, targets, options), code, message);
});

itWithData('finds the mean time to default in credit_jlt.csv', () => {
  const { chain } = readChain(readFileSync(dataPath('tables/credit_jlt.csv')), { normalize: true });
  expect(hittingTimes(chain, [7]).values[0]).toBeCloseTo(80.09502048, 8);
});

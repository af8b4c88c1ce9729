import fc from 'fast-check';
import { expect, it } from 'vitest';
import { birthDeath, modulatedQueue } from '../../bench/qbd-models';
import { ctmc, stationary } from '../../src';
import { seededRandom } from '../../src/base/random';
import { qbdExpectations, solveQbd } from '../../src/models/qbd';
import { BACKENDS, holds, square } from '../support/chains';
import { exactStationary, relativeError, toDoubles } from '../support/exact';

/** A process with levels of these sizes, and all its rates in one matrix. */
function randomProcess(sizes, density, orders, seed) {
  const random = seededRandom(seed);
  const levelOf = sizes.flatMap((size, level) => Array(size).fill(level));
  const rates = square(levelOf.length, (i, j) => {
    const isLinked =
      Math.abs(i - j) === 1 ||
      (i !== j && Math.abs(levelOf[i] - levelOf[j]) <= 1 && random() < density);
    return isLinked ? 10 ** (-orders * random()) : 0;
  });
  const generator = rates.map((row, i) => row.with(i, -row.reduce((a, b) => a + b)));
  const block = (step) => (level) =>
    level + step === sizes.length
      ? null
      : generator
          .filter((_, i) => levelOf[i] === level)
          .map((row) => row.filter((_, j) => levelOf[j] === level + step));
  return { process: { up: block(1), local: block(0), down: block(-1) }, rates, levelOf };
}

const flat = ({ levels }) => levels.flatMap((level) => Array.from(level));
const sizesUpTo = (most) =>
  fc.array(fc.integer({ min: 1, max: most }), { minLength: 1, maxLength: 4 });

it.each(BACKENDS)(
  '%s has a small relative error in every state, with rates 30 orders apart',
  (backend) =>
    holds(25, sizesUpTo(4), fc.nat(), (sizes, seed) => {
      const { process, rates } = randomProcess(sizes, 0.5, 30, seed);
      const found = solveQbd(process, { backend });
      expect(found).toMatchObject({ method: 'finite', errorEstimate: 0, tailBound: 0 });
      expect(relativeError(flat(found), toDoubles(exactStationary(rates)))).toBeLessThan(1e-14);
    }),
);

it.each(BACKENDS)(
  '%s agrees with the whole chain for sparse and dense blocks of any size',
  (backend) =>
    holds(
      12,
      fc.array(fc.constantFrom(1, 7, 32, 33, 50, 67), { minLength: 2, maxLength: 4 }),
      fc.constantFrom(0.05, 1),
      fc.nat(),
      (sizes, density, seed) => {
        const { process, rates, levelOf } = randomProcess(sizes, density, 6, seed);
        const { distribution } = stationary(ctmc(rates), { method: 'gth' });
        expect(relativeError(flat(solveQbd(process, { backend })), distribution)).toBeLessThan(
          1e-12,
        );
        const mean = distribution.reduce(
          (sum, p, i) => sum + p * (levelOf[i] + i - levelOf.indexOf(levelOf[i])),
          0,
        );
        const { values } = qbdExpectations(
          process,
          { sum: (level, phase) => level + phase },
          { backend },
        );
        expect(relativeError([values.sum], [mean])).toBeLessThan(1e-12);
      },
    ),
);

it('gives the same answer on two threads', () => {
  const process = modulatedQueue(200, 64, 'sparse');
  const [one, two] = [1, 2].map((threads) => flat(solveQbd(process, { threads })));
  expect(relativeError(two, one)).toBe(0);
});

it('lists every level of a process whose `up` turns to zeros', () => {
  const { levels, method } = solveQbd(
    birthDeath(
      (n) => Number(n < 300),
      () => 2,
    ),
  );
  expect([method, levels.length]).toEqual(['finite', 301]);
  expect(levels[300][0] * 2 ** 301).toBeCloseTo(1, 12);
});

it('does not take an overloaded queue with a long buffer for an unstable one', () => {
  const { levels } = solveQbd(
    birthDeath(
      (n) => 2 * (n < 9000),
      () => 1,
    ),
  );
  expect(levels[9000][0]).toBeCloseTo(0.5, 13);
});

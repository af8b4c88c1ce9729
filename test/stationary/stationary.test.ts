import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AbortError, classify, ctmc, dtmc, stationary, stationaryByClass } from '../../src';
import { anisotropic, birthDeath, tandem } from '../../src/models/gallery';
import {
  arbitraryRates,
  caught,
  expectDistribution,
  expectRefusal,
  gap,
  holds,
  ladder,
  square,
} from '../support/chains';
import { distance, exactAbsorption, proportional } from '../support/exact';

describe('chains that other tools got wrong', () => {
  it('a birth–death chain with two wells keeps its tiny probabilities', () => {
    const e = 0.01;
    const up = (n) => (n === 0 ? e / 2 : ((27 - n) / 27) * (e / 2 + (1 - e) * (n / 26 > 1 / 3)));
    const down = (n) => (n === 27 ? e / 2 : (n / 27) * (e / 2 + (1 - e) * ((n - 1) / 26 < 1 / 3)));
    const step = (i, j) => (j === i + 1 ? up(i) : j === i - 1 ? down(i) : 0);
    const P = square(28, (i, j) => (i === j ? 1 - up(i) - down(i) : step(i, j)));
    const { distribution } = stationary(dtmc(P));
    expect(distribution[0] / 1.784618917993e-21).toBeCloseTo(1, 11);
    expect(distribution[27]).toBeCloseTo(0.8734200960254, 12);
    expect(Math.min(...distribution) / 1.709017628893e-35).toBeCloseTo(1, 11);
  });

  it.each([
    [0.1, 0.9, 0],
    [0.9, 0.1, 399],
  ])('400 states, up %d and down %d, do not overflow', (up, down, peak) => {
    const { distribution } = stationary(birthDeath({ size: 400, up, down }));
    expectDistribution(distribution);
    expect(distribution[peak]).toBeCloseTo(8 / 9, 14);
  });

  it('the identity has two closed classes, and a vector for each', () => {
    const chain = dtmc(
      [
        [1, 0],
        [0, 1],
      ],
      { states: ['a', 'b'] },
    );
    expectRefusal(
      () => stationary(chain),
      'SEVERAL_CLASSES',
      /2 closed classes.*\{"a"\}, \{"b"\}.*stationaryByClass/,
    );
    expect(
      stationaryByClass(chain).map(({ states, distribution }) => [states, ...distribution]),
    ).toEqual([
      [[0], 1],
      [[1], 1],
    ]);
    expect([...stationary(chain, { initial: 'b' }).distribution]).toEqual([0, 1]);
    expect(
      gap(stationary(chain, { initial: [0.25, 0.75] }).distribution, [0.25, 0.75]),
    ).toBeLessThan(1e-15);
  });

  it.each(['auto', 'power', 'gmres'])(
    '%s splits the mass between a cycle and an absorbing state',
    (method) => {
      const P = [
        [0, 0.5, 0.5, 0, 0, 0],
        [0, 0, 0.99, 0, 0, 0.01],
        [0, 0.8, 0, 0.2, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 0, 1],
      ];
      const chain = dtmc(P, { initial: 0 });
      expect(classify(chain).classes.filter(({ closed }) => closed)).toEqual([
        { states: [3, 4], closed: true, period: 2 },
        { states: [5], closed: true, period: 1 },
      ]);
      const { distribution, errorBound } = stationary(chain, { method });
      expect(distance(distribution, proportional([0n, 0n, 0n, 199n, 199n, 18n]))).toBeLessThan(
        errorBound + 1e-15,
      );
    },
  );

  it('the periodic chain is classified as such', () => {
    const counts = [
      [0, 0, 1, 0, 0, 0],
      [0, 0, 1, 0, 0, 0],
      [1, 1, 0, 1, 1, 0],
      [0, 0, 1, 0, 0, 1],
      [0, 0, 1, 0, 0, 1],
      [0, 0, 0, 1, 1, 0],
    ];
    expect(classify(dtmc(counts, { normalize: true }))).toMatchObject({
      irreducible: true,
      classes: [{ period: 2 }],
    });
  });
});

describe('reducible chains', () => {
  it('give transient states exactly 0', () => {
    const { distribution } = stationary(
      ctmc([
        [0, 5, 0],
        [0, 0, 1],
        [0, 3, 0],
      ]),
    );
    expect([...distribution]).toEqual([0, 0.75, 0.25]);
  });

  it('end where exact arithmetic says, with rates across 20 orders', () => {
    holds(150, arbitraryRates(10, 20), fc.nat(), (rows, pick) => {
      const start = pick % rows.length;
      rows.forEach((row, i) => (i + pick) % 3 === 0 && row.fill(0));
      const { distribution, errorBound } = stationary(ctmc(rows), { initial: start });
      fc.pre(rows.some((row) => row.every((rate) => rate === 0)));
      expect(distance(distribution, exactAbsorption(rows, start))).toBeLessThanOrEqual(errorBound);
    });
  });

  it('end rightly even after 1e90 steps', () => {
    const [up, down] = [
      (i) => (i === 0 ? 0 : i < 300 ? 2 : i === 300 ? 7 : 1),
      (i) => (i === 600 ? 0 : i > 300 ? 2 : i === 300 ? 3 : 1),
    ];
    const { distribution } = stationary(ctmc(ladder(601, up, down)), { initial: 300 });
    expect(distribution[600]).toBeCloseTo(0.7, 11);
  });
});

describe('the error bound', () => {
  it('holds on a lattice whose residual says little about its error', () => {
    const [size, weight] = [48, 2 ** -30];
    const degree = (n) => (n === 0 || n === size - 1 ? 1n : 2n);
    const law = proportional(
      Array.from(
        { length: size * size },
        (_, s) => degree(Math.floor(s / size)) + (degree(s % size) << 30n),
      ),
    );
    const { distribution, errorBound } = stationary(anisotropic({ size, weight }), {
      method: 'bicgstab',
      preconditioner: 'ilut',
      dropTolerance: 0,
      fill: 60,
    });
    // The probabilities were rounded when the rows were rescaled, which moves the truth a little.
    expect(distance(distribution, law)).toBeLessThanOrEqual(errorBound + 1e-12);
  });

  it('comes with the true residual', () => {
    const { distribution: x, residual } = caught(() =>
      stationary(
        ctmc([
          [0, 1],
          [3, 0],
        ]),
        { method: 'jor', relaxation: 0.1, maxIterations: 1 },
      ),
    ).result;
    expect(residual).toBeCloseTo(2 * Math.abs(x[0] - 3 * x[1]), 14);
  });
});

it('needs no iterations from a guess that is already right', () => {
  const chain = tandem({ size: 10 });
  const guess = stationary(chain).distribution;
  expect(stationary(chain, { method: 'power', guess }).iterations).toBe(0);
});

it('lets a progress callback start another solve', () => {
  const chain = tandem({ size: 8 });
  const plain = stationary(chain, { method: 'gmres' });
  expect(
    stationary(chain, { method: 'gmres', onProgress: () => stationary(birthDeath()) }),
  ).toEqual(plain);
});

it('does not start when the signal is already aborted', () => {
  expect(() => stationary(dtmc([[1]]), { signal: AbortSignal.abort() })).toThrow(AbortError);
});

it.each([
  [{ method: 'lu' }, /`method` is "lu".*"auto", .*"gth"/],
  [{ method: 'toString' }, /`method` is "toString"/],
  [{ tol: 1e-6 }, /no option "tol".*tolerance/],
  [{ tolerance: 1e-25 }, /doubles cannot reach/],
  [{ tolerance: NaN }, /`tolerance` is NaN/],
  [{ maxIterations: 0 }, /`maxIterations` is 0/],
  [{ backend: 'gpu' }, /`backend` is "gpu"/],
  [{ threads: 1.5 }, /`threads` is 1.5/],
  [{ signal: true }, /AbortSignal/],
  [{ method: 'sor', relaxation: 2 }, /`relaxation` is 2/],
  [{ method: 'gth', restart: 5 }, /`restart` has no effect.*"gmres"/],
  [{ guess: [1, -1] }, /`guess\[1\]` is -1/],
  [{ guess: [0, 0] }, /zero everywhere/],
])('refuses the options %j', (options, message) => {
  expectRefusal(
    () =>
      stationary(
        ctmc([
          [0, 1],
          [1, 0],
        ]),
        options,
      ),
    'INVALID_OPTION',
    message,
  );
});

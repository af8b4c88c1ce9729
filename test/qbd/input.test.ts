import { describe, expect, it } from 'vitest';
import { birthDeath, mmc, retrial } from '../../bench/qbd-models';
import { qbdExpectations, solveQbd } from '../../src/models/qbd';
import { caught, expectRefusal } from '../support/chains';

const queue = mmc(0.5, 1);
/** The queue, with another block in levels from `first` on. */
const spoilt = (name, first, block) => ({
  ...queue,
  [name]: (n) => (n >= first ? block : queue[name](n)),
});

it.each([
  [spoilt('local', 3, [[-1]]), /In level 3, row 0 of `down` \+ `local` \+ `up` sums to 0.5, not 0/],
  [spoilt('local', 0, [[0]]), /In level 0, row 0 of `local` \+ `up` sums to 0.5/],
  [spoilt('down', 5, [[0.5, 0.5]]), /`down` of level 5 is 1×2, but the other blocks make it 1×1/],
  [spoilt('up', 2, [[0.25, 0.25]]), /`local` of level 3 is 1×1, but the other blocks make it 2×2/],
  [spoilt('local', 4, [[-1.5, 0]]), /`local` of level 4 is 1×2/],
  [spoilt('up', 7, [[-1]]), /In `up` of level 7: Row 0 has the negative entry -1/],
  [spoilt('down', 2, [[NaN]]), /In `down` of level 2: Row 0, column 0 is NaN/],
  [spoilt('up', 1, undefined), /In `up` of level 1: The matrix is undefined/],
  [{ ...queue, lastLevel: 9 }, /In level 9, row 0 of `down` \+ `local` sums to -0.5/],
  [{ ...mmc(2, 3), repeatsFrom: 1 }, /`down` of level 2 differs from that of level 1/],
  [null, /The process is null/],
])('names the level of a bad block (%#)', (process, message) =>
  expectRefusal(() => solveQbd(process), 'INVALID_MATRIX', message),
);

it.each([
  [() => solveQbd({ ...queue, up: [[1]] }), /`up` is an array/],
  [() => solveQbd({ up: queue.up, local: queue.local }), /`down` is undefined/],
  [() => solveQbd({ ...queue, lastLevel: 3, repeatsFrom: 1 }), /cannot repeat/],
  [() => solveQbd(queue, { levels: 3 }), /no option "levels"/],
  [
    () => solveQbd(queue, { lyapunov: { value: (n) => n } }),
    /`lyapunov.decreasingFrom` is undefined/,
  ],
  [
    () => solveQbd(queue, { lyapunov: { value: (n) => 3 - n, decreasingFrom: 9 } }),
    /is -1 in phase 0 of level 4/,
  ],
  [
    () => solveQbd(queue, { lyapunov: { value: (n) => 3 ** n, decreasingFrom: 1 } }),
    /rises from .* in level 2/,
  ],
  [() => qbdExpectations(queue, (n) => n), /second argument is a function/],
  [
    () => qbdExpectations(queue, { cost: (n) => 1 / n }),
    /"cost" is Infinity in phase 0 of level 0/,
  ],
])('refuses a bad option (%#)', (work, message) => expectRefusal(work, 'INVALID_OPTION', message));

describe('an unstable queue', () => {
  it.each([1, 1.1])('is refused at load %d', (load) => {
    const rates = `rises at the mean rate ${load} and falls at 1`;
    expectRefusal(
      () => solveQbd({ ...mmc(load, 1), repeatsFrom: 1 }),
      'UNSTABLE',
      `unstable: from level 1 on it ${rates}`,
    );
    expectRefusal(
      () => solveQbd(mmc(load, 1)),
      'UNSTABLE',
      new RegExp(`unstable: in level [\\d,]+ it ${rates}`),
    );
  });

  it('is refused when its blocks depend on the level', () =>
    expectRefusal(() => qbdExpectations(retrial(1.2, 1), {}), 'UNSTABLE', /unstable: in level/));

  it('ends the search at `maxIterations`, with the last truncation attached', () => {
    const error = caught(() =>
      solveQbd(
        birthDeath(
          (n) => n + 1,
          (n) => 0.5 * n,
        ),
        { maxIterations: 3 },
      ),
    );
    expect(error.message).toMatch(/not dying away at level 64/);
    expect(error.code).toBe('NO_CONVERGENCE');
    expect(error.result.levels).toHaveLength(65);
  });
});

it('refuses several closed classes', () => {
  const diagonal = (rate) => [
    [rate, 0],
    [0, rate],
  ];
  const twins = {
    up: () => diagonal(1),
    local: (n) => diagonal(n > 0 ? -3 : -1),
    down: () => diagonal(2),
  };
  expectRefusal(
    () => solveQbd(twins),
    'SEVERAL_CLASSES',
    /phase 0 of level 0 and phase 1 of level 0/,
  );
  const stuck = {
    up: (n) => [[[1], [0]], [[1]], null][n],
    local: (n) =>
      [
        [
          [-1, 0],
          [0, 0],
        ],
        [[-1]],
        [[-1]],
      ][n],
    down: (n) => (n === 1 ? [[0, 0]] : [[1]]),
  };
  expectRefusal(
    () => solveQbd(stuck),
    'SEVERAL_CLASSES',
    /phase 0 of level 1 and phase 1 of level 0/,
  );
});

it('refuses a distribution that does not fit before it eliminates anything', () => {
  const band = (rate) => ({
    shape: [3000, 3000],
    row: [...Array(3000).keys()],
    col: [...Array(3000).keys()],
    data: Array(3000).fill(rate),
  });
  const process = {
    up: () => band(1),
    local: (n) => band(n > 0 ? -3 : -1),
    down: () => band(2),
    lastLevel: 80,
  };
  expectRefusal(
    () => solveQbd(process),
    'TOO_LARGE',
    /level 80, with as many as 3,000 phases.*Expectations need/,
  );
});

it.each([{}, { repeatsFrom: 1 }])('reports progress and can be cancelled (%j)', (repeats) => {
  const fractions = [];
  solveQbd({ ...queue, ...repeats }, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions.length).toBeGreaterThan(10);
  expect(fractions.every((fraction) => fraction >= 0 && fraction <= 1)).toBe(true);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  expect(caught(() => solveQbd({ ...queue, ...repeats }, options)).code).toBe('ABORTED');
});

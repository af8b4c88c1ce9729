// Counts of cycles from Miller (2012), at its smallest size and with its stopping rule.
import { expect, it } from 'vitest';
import { stationary } from '../../src';
import * as gallery from '../../src/models/gallery';
import { seededRandom } from '../../src/base/random';

function run(chain, options) {
  const guess = Float64Array.from({ length: chain.size }, seededRandom(1));
  const result = stationary(chain, { ...options, guess, reduction: 1e-12 });
  expect(result.history).toHaveLength(result.iterations);
  expect(result.history.at(-1)).toBeLessThanOrEqual(1e-12);
  expect(result.history.at(-2)).toBeGreaterThan(1e-12);
  return result;
}

it.each([
  ['lattice', { size: 64 }, {}, 11, 2.2, 6],
  ['anisotropic', { size: 64 }, {}, 10, 2.67, 9],
  ['tandem', { size: 64 }, {}, 16, 4.47, 7],
  ['tandem', { size: 64 }, { hybrid: true }, 19, 4.47, 7],
  ['directedPlanar', { size: 4096 }, {}, 21, 2.73, 7],
  ['directedPlanar', { size: 4096 }, { hybrid: true }, 27, 2.72, 7],
  ['octagonal', { size: 32, rows: 16 }, {}, 20, 3.73, 8],
  ['petri', { size: 22 }, { strength: 0.7, freezeAfter: 9 }, 18, 2.42, 8],
  ['reliability', { size: 64 }, {}, 15, 2.41, 9],
])(
  'MCAMG matches Tables 3.2 to 3.10 on %s %j %j',
  (name, model, options, cycles, complexity, levels) => {
    const result = run(gallery[name](model), { method: 'mcamg', ...options });
    expect(result.iterations).toBeLessThanOrEqual(1.25 * cycles);
    expect(Math.abs(result.operatorComplexity / complexity - 1)).toBeLessThan(0.15);
    expect(Math.abs(result.levels - levels)).toBeLessThanOrEqual(1);
  },
);

it.each([
  [32, {}, 126],
  [32, { cycle: 'F' }, 126],
  [32, { window: 2 }, 80],
  [32, { window: 4 }, 48],
  [32, { window: 2, norm: 1 }, 66],
  [32, { window: 4, norm: 1 }, 40],
  [64, { overCorrection: 2.2, freezeAfter: 5 }, 45],
  [64, { overCorrection: 'auto', freezeAfter: 5 }, 80],
])(
  'aggregation matches Tables 4.2 and 5.2 on the tandem queue of side %i, with %j',
  (size, options, cycles) => {
    const plain = { method: 'aggregation', overCorrection: 1, window: 1, freezeAfter: 10 };
    expect(run(gallery.tandem({ size }), { ...plain, ...options }).iterations).toBeLessThanOrEqual(
      1.25 * cycles,
    );
  },
);

it('needs more V-cycles of aggregation than F-cycles, and more of those than W-cycles', () => {
  const chain = gallery.anisotropic({ size: 32, weight: 0.01 });
  const [v, f, w] = ['V', 'F', 'W'].map(
    (cycle) =>
      run(chain, { method: 'aggregation', overCorrection: 1, window: 1, cycle }).iterations,
  );
  expect(v).toBeGreaterThan(f);
  expect(f).toBeGreaterThan(w);
});

it('has the entries of Tables 3.5 and 3.6 in its gallery', () => {
  expect(gallery.octagonal({ size: 32, rows: 16 }).transitions + 4096).toBe(16192);
  expect((gallery.directedPlanar({ size: 4096 }).transitions + 4096) / 25402).toBeCloseTo(1, 1);
});

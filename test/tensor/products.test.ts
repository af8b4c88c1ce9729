import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random';
import { withWorkspace } from '../../src/runtime/workspace';
import { Equations } from '../../src/tensor/equations';
import { Factors } from '../../src/tensor/factors';
import { loadTensor, outlineOf } from '../../src/tensor/input';
import { correctionCycle, rebuild } from '../../src/tensor/multigrid/cycles';
import { Level } from '../../src/tensor/multigrid/level';
import { places, smooth, sparseFrom, tabulated, times } from './planted';

const gap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

function problemIn(space, input, rank, random) {
  const { tensor, norm } = loadTensor(space, outlineOf(input), rank);
  const factors = new Factors(space, input.shape, rank);
  factors.randomize(random);
  return { tensor, norm, factors, equations: new Equations(space, tensor, input.shape, rank) };
}

function hierarchy(space, problem, random) {
  const level = new Level(space, problem.factors.shape, problem.factors.rank, problem);
  for (const block of level.tests) block.randomize(random);
  rebuild(level);
  return level;
}

/** A random tensor in dense form, and in the form that suits it. */
function randomTensor(shape, isSparse, random) {
  const dense = tabulated(shape, (...place) =>
    !isSparse || random() < 0.03 || !place.some(Boolean) ? random() - 0.4 : 0,
  );
  return [dense, isSparse ? sparseFrom(dense) : dense];
}

describe.each(['wasm', 'js'])('on %s', (backend) => {
  it('the Khatri–Rao product agrees with its definition', () => {
    const shapes = fc
      .array(fc.integer({ min: 1, max: 11 }), { minLength: 2, maxLength: 5 })
      .filter((shape) => times(shape) < 1500);
    const check = (shape, rank, isSparse, seed) =>
      withWorkspace(backend, (space) => {
        const random = seededRandom(seed);
        const [dense, input] = randomTensor(shape, isSparse, random);
        const { tensor, norm, factors } = problemIn(space, input, rank, random);
        const { stride, modes } = factors;
        const found = factors.blank();
        shape.forEach((size, mode) => {
          // A change of the factors must not meet a stale contraction.
          factors.randomize(random);
          const expected = new Float64Array(size * stride);
          places(shape).forEach((place, e) => {
            for (let r = 0; r < rank; r++)
              expected[place[mode] * stride + r] +=
                (dense.data[e] / norm) *
                times(place.map((i, n) => (n === mode ? 1 : modes[n][i * stride + r])));
          });
          tensor.multiply(factors, mode, found.modes[mode]);
          expect(gap(found.modes[mode], expected)).toBeLessThan(1e-13);
        });
      });
    fc.assert(fc.property(shapes, fc.integer({ min: 1, max: 9 }), fc.boolean(), fc.nat(), check), {
      seed: 1,
      numRuns: 60,
    });
  });

  it.each([
    [[80, 71, 3], false],
    [[40, 33, 28], true],
    [[28, 2, 25, 26], true],
  ])('each coarse level of %j is an orthogonal projection of the finer one', (shape, isSparse) =>
    withWorkspace(backend, (space) => {
      const random = seededRandom(5);
      const problem = problemIn(space, randomTensor(shape, isSparse, random)[1], 2, random);
      const finest = hierarchy(space, problem, random);
      expect(finest.coarser.coarser).toBeDefined();
      for (let level = finest; level.coarser; level = level.coarser) {
        const { coarser } = level;
        const back = coarser.boot.blank();
        coarser.boot.randomize(random);
        level.prolong(coarser, coarser.boot, level.boot);
        level.restrict(coarser, level.boot, back);
        expect(gap(back.all, coarser.boot.all)).toBeLessThan(1e-8);
        level.equations.evaluate(level.boot);
        level.restrict(coarser, level.equations.defect, back);
        coarser.equations.evaluate(coarser.boot);
        expect(gap(back.all, coarser.equations.defect.all)).toBeLessThan(1e-8);
      }
    }),
  );

  it('a solution is a fixed point of the correction cycle, though one mode is not coarsened', () =>
    withWorkspace(backend, (space) => {
      const random = seededRandom(2);
      const problem = problemIn(space, smooth([24, 17, 3]), 2, random);
      problem.equations.relax(problem.factors, 2000);
      problem.factors.balance();
      const solution = Float64Array.from(problem.factors.all);
      correctionCycle(hierarchy(space, problem, random));
      expect(gap(problem.factors.all, solution)).toBeLessThan(1e-11);
    }));
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random';
import { overflow } from '../../src/models/gallery';
import { kroneckerChain } from '../../src/models/kronecker';
import { pointSweeper } from '../../src/models/kronecker/product/generator';
import { BlockSplitting } from '../../src/models/kronecker/stationary/blocks';
import { Hierarchy } from '../../src/models/kronecker/stationary/multilevel';
import { sorSplitting } from '../../src/numerics/preconditioners/splitting';
import { BACKENDS, denseOf, holds } from '../support/chains';
import { ratio } from '../support/exact';
import { quietRun, times, transposed, vector } from '../support/matrices';
import {
  arbitraryModel,
  denseModel,
  largestGap,
  randomModel,
  range,
  ratesOf,
  statesOf,
  step,
  withGenerator,
  written,
} from './models';

const sum = (x) => x.reduce((a, b) => a + b, 0);
const negated = (rates) =>
  rates.map((row, i) => row.map((rate, j) => (i === j ? sum(row) : -rate)));
const noise = (n, seed) => range(n).map(seededRandom(seed));
const modelAndLevel = fc
  .tuple(arbitraryModel, fc.nat())
  .map(([model, n]) => [model, n % (model.sizes.length + 1)]);

function expectProducts(model, settings) {
  const A = negated(ratesOf(model));
  const x = noise(A.length, 1);
  return withGenerator(
    kroneckerChain(model),
    (generator, space) => {
      const { forward, size } = generator;
      const scale = 1e-14 * Math.max(...generator.exit);
      expect(
        largestGap(
          written(space, size, (y) => forward.apply(vector(space, x), y)),
          times(transposed(A), x),
        ),
      ).toBeLessThan(scale);
      expect(
        largestGap(
          written(space, size, (y) => forward.applyTransposed(vector(space, x), y)),
          times(A, x),
        ),
      ).toBeLessThan(scale);
      return generator.incoming.shuffles.length;
    },
    settings,
  );
}

it('expands to the matrix of the definition', () => {
  holds(30, arbitraryModel, (model) => {
    const expected = negated(ratesOf(model))
      .flat()
      .map((rate) => -rate);
    expect(largestGap(denseOf(kroneckerChain(model)).flat(), expected)).toBeLessThan(1e-13);
  });
});

describe.each(BACKENDS)('on %s', (backend) => {
  it('multiplies in both directions, with blocks at any level', () => {
    holds(40, modelAndLevel, ([model, level]) => void expectProducts(model, { backend, level }));
  });

  it('shuffles dense factors, with their empty rows and their self-loops', () => {
    expect(expectProducts(denseModel(), { backend })).toBeGreaterThanOrEqual(2);
  });

  it('sweeps as SOR does on the matrix, forward and back', () => {
    holds(
      30,
      modelAndLevel,
      fc.boolean(),
      fc.boolean(),
      ([model, level], backward, isTransposed) => {
        const A = isTransposed ? negated(ratesOf(model)) : transposed(negated(ratesOf(model)));
        const [b, start] = [noise(A.length, 1), noise(A.length, 2)];
        const x = [...start];
        for (const i of backward ? range(A.length).reverse() : range(A.length))
          x[i] += (0.8 * (b[i] - times([A[i]], x)[0])) / A[i][i];
        withGenerator(
          kroneckerChain(model),
          (generator, space) => {
            const own = vector(space, start);
            pointSweeper(generator)(isTransposed, { omega: 0.8, backward }, vector(space, b), own);
            expect(largestGap(own, x)).toBeLessThan(1e-12);
          },
          { backend, level },
        );
      },
    );
  });

  it('preconditions as a sweep forward from zero and one back', () => {
    holds(10, modelAndLevel, ([model, level]) => {
      withGenerator(
        kroneckerChain(model),
        (generator, space) => {
          const sweeper = pointSweeper(generator);
          const [r, x] = [vector(space, noise(generator.size, 1)), space.doubles(generator.size)];
          for (const backward of [false, true]) sweeper(false, { omega: 0.8, backward }, r, x);
          expect(
            largestGap(
              written(space, x.length, (z) =>
                sorSplitting(sweeper, 0.8, true).solve(r, z.fill(NaN)),
              ),
              x,
            ),
          ).toBeLessThan(1e-12);
        },
        { backend, level },
      );
    });
  });

  it.each([
    ['listed', randomModel(3, { rectangular: true, functional: true, sizes: [3, 3, 2] })],
    ['shuffled', denseModel()],
  ])('finds the residual of the exact products of %s factors', (_, model) => {
    const states = statesOf(model);
    const [high, low] = [
      noise(states.length, 1),
      noise(states.length, 2).map((each) => each * 2 ** -60),
    ];
    const exact = (value) => BigInt(value * 2 ** 120);
    const x = high.map((each, i) => exact(each) + exact(low[i]));
    const rate = (from, to) =>
      model.events.reduce((total, { rate: own, reads, factors }) => {
        const first = typeof own === 'number' ? own : own(reads?.map((h) => from[h]) ?? from);
        return (
          total +
          factors.reduce(
            (p, F, h) => p * exact(F ? F[from[h]][to[h]] : Number(from[h] === to[h])),
            exact(first),
          )
        );
      }, 0n);
    withGenerator(
      kroneckerChain(model),
      (generator, space) => {
        const [r, ceiling, descent] = range(3).map(() => space.doubles(states.length));
        generator.residual(vector(space, high), vector(space, low), r, ceiling);
        generator.descent(vector(space, high), descent);
        for (const j of [0, 7, states.length - 1]) {
          const net = states.reduce(
            (total, from, i) => total + x[i] * rate(from, states[j]) - x[j] * rate(states[j], from),
            0n,
          );
          const fall = states.reduce(
            (total, to, i) => total + rate(states[j], to) * (exact(high[j]) - exact(high[i])),
            0n,
          );
          const [truth, slope] = [net, fall].map((top) => ratio(top, 1n << 600n));
          // Rounded rates would miss by a unit in the last place of the flows, which are far larger.
          expect(r[j]).toBe(truth);
          expect(ceiling[j]).toBeGreaterThanOrEqual(Math.abs(truth));
          expect(descent[j]).toBe(slope);
        }
      },
      { backend, level: 1 },
    );
  });
});

it('gives the same products and sweeps on any number of threads', () => {
  const chain = overflow({ size: 6, queues: 7 });
  const [alone, shared] = [1, 3].map((threads) =>
    withGenerator(
      chain,
      (generator, space) => {
        const [x, y] = [space.doubles(chain.size).fill(1), space.doubles(chain.size)];
        generator.forward.apply(x, y);
        sorSplitting(pointSweeper(generator), 1, true).solve(y, x);
        return new Float64Array(x);
      },
      { threads },
    ),
  );
  expect(shared.every((each, i) => each === alone[i])).toBe(true);
});

describe('block splittings', () => {
  /** Checks that z = M⁻¹·r solves Algorithm 7's system, and returns the count of factorisations. */
  function expectBlockSor(model, level, backend = undefined) {
    const A = transposed(negated(ratesOf(model)));
    return withGenerator(
      kroneckerChain(model),
      (generator, space, { parts }) => {
        const blockOf = parts.flatMap(({ size, offset, sizes }) => {
          const length = sizes.slice(level).reduce((a, b) => a * b, 1);
          return range(size).map((i) => offset + i - (i % length));
        });
        const M = A.map((row, i) =>
          row.map((a, j) =>
            blockOf[j] === blockOf[i] ? a / 0.8 : blockOf[j] < blockOf[i] ? a : 0,
          ),
        );
        const blocks = new BlockSplitting(generator, level, quietRun());
        const splitting = sorSplitting(blocks.sweep, 0.8);
        const r = noise(A.length, 3);
        expect(
          largestGap(
            times(
              M,
              written(space, r.length, (z) => splitting.solve(vector(space, r), z)),
            ),
            r,
          ),
        ).toBeLessThan(1e-10);
        expect(
          largestGap(
            times(
              transposed(M),
              written(space, r.length, (z) => splitting.solveTransposed(vector(space, r), z)),
            ),
            r,
          ),
        ).toBeLessThan(1e-10);
        return blocks.factorisations;
      },
      { backend },
    );
  }

  it('solve with the block triangle of the matrix, at every level', () => {
    holds(
      25,
      modelAndLevel,
      ([model, level]) => void expectBlockSor(model, model.partitions ? level : Math.max(level, 1)),
    );
  });

  const queues = (rate) => ({
    sizes: [10, 4, 4],
    events: [10, 4, 4].flatMap((n, h) =>
      [1, -1].map((by) => ({
        rate: h === 0 ? rate : 2 + by / (h + 1),
        factors: range(3).map((g) => (g === h ? step(n, by) : null)),
      })),
    ),
  });

  it('factor equal blocks once', () => {
    // The first queue leaves its two ends at the rate 1, and its other states at the rate 2.
    expect(expectBlockSor(queues(1), 1)).toBe(2);
  });

  it.each(BACKENDS)('share one form among ten blocks that differ by shifts, on %s', (backend) => {
    expect(
      expectBlockSor(
        queues(([length]) => 1 + length),
        1,
        backend,
      ),
    ).toBe(2);
  });
});

it.each(BACKENDS)(
  'has a multilevel preconditioner whose transpose is its adjoint, on %s',
  (backend) => {
    holds(
      8,
      arbitraryModel,
      fc.constantFrom('V', 'W'),
      fc.constantFrom('sor', 'jor'),
      (model, cycle, smoother) => {
        withGenerator(
          kroneckerChain(model),
          (generator, space, checked) => {
            const { size } = generator;
            const hierarchy = new Hierarchy(generator, checked, { cycle, smoother });
            hierarchy.improve(vector(space, noise(size, 1)));
            const [u, v] = [noise(size, 2), noise(size, 3)];
            const [left] = times(
              [u],
              written(space, size, (z) => hierarchy.solve(vector(space, v), z)),
            );
            const [right] = times(
              [v],
              written(space, size, (z) => hierarchy.solveTransposed(vector(space, u), z)),
            );
            expect(left / right).toBeCloseTo(1, 10);
          },
          { backend },
        );
      },
    );
  },
);

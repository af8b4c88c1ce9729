import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ctmc, stationary } from '../../src';
import { nestedDissection } from '../../src/matrix/ordering/dissection';
import { minimumDegree } from '../../src/matrix/ordering/minimum-degree';
import { undirected } from '../../src/matrix/ordering/ordering';
import { expander, reliability } from '../../src/models/gallery';
import { withWorkspace } from '../../src/runtime/workspace';
import { GthFactors } from '../../src/solver/elimination/factors';
import { schedule } from '../../src/solver/elimination/schedule';
import { sparsePlan } from '../../src/solver/elimination/sparse-plan';
import { analyse } from '../../src/solver/elimination/symbolic';
import { RateMatrix } from '../../src/solver/operators/rate-matrix';
import {
  BACKENDS,
  expectRefusal,
  gap,
  holds,
  ladder,
  ladderLaw,
  reliabilityLaw,
} from '../support/chains';
import { relativeError, toDoubles } from '../support/exact';
import { quietRun } from '../support/matrices';
import { bumpy, gridEdges, randomEdges, reversible, stirred } from '../support/meshes';

const ORDERINGS = {
  'nested dissection': (space, graph, root) => nestedDissection(space, graph, root, quietRun()),
  'minimum degree': (_, graph, root) => minimumDegree(graph, root, Infinity, quietRun()),
};

function withPlan(backend, ordering, chain, root, work) {
  return withWorkspace(backend, (space) => {
    const generator = RateMatrix.load(space, chain.rates);
    const graph = undirected(space, generator.outgoing, generator.incoming);
    return work(
      schedule(analyse(graph, ORDERINGS[ordering](space, graph, root), Infinity)),
      generator,
    );
  });
}

describe.each(Object.keys(ORDERINGS))('%s', (ordering) => {
  it.each(BACKENDS)('gives factors that solve any graph in both directions, on %s', (backend) => {
    const graphs = [
      fc.integer({ min: 2, max: 500 }),
      fc.constantFrom(0, 0.1, 1, 40),
      fc.boolean(),
      fc.nat(),
    ];
    holds(backend === 'js' ? 15 : 60, ...graphs, (size, extra, hub, seed) => {
      const { chain, law } = reversible(
        size,
        randomEdges(size, extra, hub, seed),
        (i) => 2 ** -(i % 9),
      );
      const root = seed % size;
      withPlan(backend, ordering, chain, root, (plan, generator) => {
        expect(plan.order.toSorted()).toEqual(Int32Array.from(law.keys()));
        const factors = new GthFactors(generator, plan, quietRun());
        const [x, slopes] = [generator.space.doubles(size), generator.space.doubles(size)];
        factors.stationary(x);
        expect(
          relativeError(
            x,
            law.map((p) => p / law[root]),
          ),
        ).toBeLessThan(1e-12);
        factors.hittingTimes(x);
        generator.backward.apply(x, slopes);
        expect(
          gap(
            slopes.with(root, 1),
            law.map(() => 1),
          ) / size,
        ).toBeLessThan(1e-6);
      });
    });
  });

  it('fills a grid in no more than George (1973) does: 31/4·n·log₂(side)', () => {
    const { chain } = reversible(64 * 64, gridEdges(64, 64), bumpy);
    expect(withPlan('wasm', ordering, chain, 0, (plan) => plan.entries)).toBeLessThan(
      (31 / 4) * 4096 * 6,
    );
  });
});

it('takes minimum degree where dissection does badly, and gives up on a plan past its budget', () => {
  const { chain } = reversible(8000, randomEdges(8000, 0.15, false, 1), bumpy);
  const dissected = withPlan('wasm', 'nested dissection', chain, 0, (plan) => plan.flops);
  withWorkspace('wasm', (space) => {
    expect(sparsePlan(RateMatrix.load(space, chain.rates), 0, quietRun()).flops).toBeLessThan(
      dissected / 2,
    );
    expect(
      sparsePlan(RateMatrix.load(space, expander({ size: 3000 }).rates), 0, quietRun(), 1e8),
    ).toBeUndefined();
  });
});

it('finds every component of a product of binomials, down to 1e-280', () => {
  const size = 260;
  const rates = [1, 20, 30, 1];
  const truth = reliabilityLaw(size, rates);
  const { distribution, errorBound } = stationary(reliability({ size, rates }), { method: 'gth' });
  expect(relativeError(distribution, truth, 1e-280)).toBeLessThan(1e-10);
  expect(gap(distribution, truth)).toBeLessThan(errorBound);
});

it('lets auto weigh two wells that are joined with probability 1e-30', () => {
  const side = 200;
  // The ridge is 2⁻¹⁰⁰ below the floor of the first well, and the second is twice as likely.
  const weight = (i) => {
    const column = i % side;
    return column < 100 ? 2 ** -column : 2 ** (column - 198);
  };
  const { chain, law } = stirred([side, side], weight);
  const { distribution, errorBound } = stationary(chain);
  expect(distribution.reduce((sum, p, i) => sum + (i % side < 100 ? p : 0), 0)).toBeCloseTo(
    1 / 3,
    12,
  );
  expect(gap(distribution, law)).toBeLessThan(errorBound);
});

it.each(BACKENDS)('keeps six digits in short factors, on %s', (backend) => {
  const { chain, law } = stirred([20, 20], bumpy);
  withPlan(backend, 'nested dissection', chain, 0, (plan, generator) => {
    const x = generator.space.doubles(400);
    new GthFactors(generator, plan, quietRun(), 'short').stationary(x);
    const error = relativeError(
      x,
      law.map((p) => p / law[0]),
    );
    expect(error).toBeLessThan(1e-5);
    expect(error).toBeGreaterThan(1e-9);
  });
});

it('preconditions by elimination in a few steps, though most states are rare', () => {
  const chain = reliability({ size: 150 });
  const { iterations, errorBound } = stationary(chain, { method: 'gmres', preconditioner: 'gth' });
  expect(iterations).toBeLessThanOrEqual(8);
  expect(errorBound).toBeLessThanOrEqual(1e-8);
});

it('gives up minimum degree only when a factor would pass its limit of entries', () => {
  withWorkspace('js', (space) => {
    const { outgoing, incoming } = RateMatrix.load(space, expander({ size: 1000 }).rates);
    const graph = undirected(space, outgoing, incoming);
    const within = (entries) => minimumDegree(graph, 0, Infinity, quietRun(), entries);
    const { entries } = analyse(graph, within(Infinity), Infinity);
    expect(within(entries)).toBeDefined();
    expect(within(entries / 4)).toBeUndefined();
  });
});

it('refuses an elimination that cannot fit, with the memory that it needs', () => {
  expectRefusal(
    () => stationary(expander({ size: 40_000 }), { method: 'gth' }),
    'TOO_LARGE',
    /needs [\d.]+ GiB of memory, and the limit is 4 GiB.*method: 'auto'/,
  );
});

it('survives flows that overflow', () => {
  const [up, down] = [(i) => (i < 3 ? 1 : 10_000), (i) => (i <= 3 ? 10_000 : 10)];
  const chain = ctmc(
    ladder(
      60,
      (i) => up(i) * 2 ** 650,
      (i) => down(i) * 2 ** 650,
    ),
  );
  expect(gap(stationary(chain).distribution, toDoubles(ladderLaw(60, up, down)))).toBeLessThan(
    1e-13,
  );
});

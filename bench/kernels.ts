// Each kernel on one thread, WASM against JavaScript.
import { type Chain, dtmc, stationary } from '../src';
import { count } from '../src/base/phrases';
import { Run } from '../src/base/run';
import { asSparse } from '../src/chain/chain';
import { axpyNorm, constant, dot, vectors } from '../src/matrix/vector';
import { lattice } from '../src/models/gallery';
import { ilu0 } from '../src/numerics/preconditioners/ilu';
import { jacobi, sor } from '../src/numerics/relaxation';
import type { Doubles } from '../src/runtime/arrays';
import { withWorkspace } from '../src/runtime/workspace';
import { GthFactors } from '../src/solver/elimination/factors';
import { densePlan } from '../src/solver/elimination/plan';
import { RateMatrix } from '../src/solver/operators/rate-matrix';
import type { Side } from '../src/solver/operators/rates';
import { StoredRates } from '../src/solver/operators/stored';
import { PlainSweeps } from '../src/solver/sweeps/plain';
import type { Sweeps } from '../src/solver/sweeps/sweeps';
import { Wavefronts } from '../src/solver/sweeps/wavefronts';
import { CHAINS, denseRows } from './chains';
import { digits, median, middles, once, printTable } from './measure';

/** Prepares a kernel, and returns the call to time. */
type Case = (generator: RateMatrix, x: Doubles, y: Doubles, z: Doubles) => () => unknown;

const run = new Run('benchmark', {});

function sweptProduct(side: Side, sweepsOf: (rates: StoredRates) => Sweeps): Case {
  return ({ space, outgoing }) => {
    const sweeps = sweepsOf(new StoredRates(space, outgoing));
    const [x, y] = [constant(space, sweeps.size, 1), space.doubles(sweeps.size)];
    const multiply = sweeps.product(side);
    return () => multiply(0, x, x, y);
  };
}

const SPARSE: Record<string, Case> = {
  SpMV:
    ({ backward }, x, y) =>
    () =>
      backward.apply(x, y),
  'SpMV, transposed':
    ({ backward }, x, y) =>
    () =>
      backward.applyTransposed(x, y),
  'dot product':
    ({ space }, x, y) =>
    () =>
      dot(space, x, y),
  'update and norm':
    ({ space }, x, y) =>
    () =>
      axpyNorm(space, 1e-9, x, y),
  Jacobi:
    ({ forward }, x, y, z) =>
    () =>
      jacobi(forward, 0.7, z)(x, y, 1),
  'Gauss–Seidel':
    ({ forward }, x, y) =>
    () =>
      sor(forward, 1)(x, y, 1),
  SOR:
    ({ forward }, x, y) =>
    () =>
      sor(forward, 0.9)(x, y, 1),
  'ILU(0) solve': (generator, x, y) => {
    const factors = ilu0(generator.backward);
    return () => factors.solve(x, y);
  },
  'ILU(0) set-up': (generator) => () => generator.space.scope(() => ilu0(generator.backward)),
  'accurate residual': ({ space, outgoing }, x, y, z) => {
    const rates = new StoredRates(space, outgoing);
    return () => rates.residual(x, x, y, z);
  },
  'loading the triangles':
    ({ space, outgoing }) =>
    () =>
      space.scope(() => new StoredRates(space, outgoing)),
  'plain sweeps, forward': sweptProduct('forward', (rates) => new PlainSweeps(rates)),
  'plain sweeps, backward': sweptProduct('backward', (rates) => new PlainSweeps(rates)),
  'wavefront sweeps': sweptProduct('forward', (rates) => new Wavefronts(rates, 0)),
  'BiCGSTAB update': ({ space, size }, x, y, z) => {
    const [v, q] = vectors(space, size, 2);
    return () => space.kernels.advance(0, size, 0.5, 0.5, 0.5, v, q, z, x, y);
  },
};

const denseGth: Case = (generator) => () =>
  generator.space.scope(() => new GthFactors(generator, densePlan(generator.size, 0), run));

function row(name: string, prepare: Case, chain: Chain): string[] {
  const [js, wasm] = (['js', 'wasm'] as const).map((backend) =>
    withWorkspace(backend, (space) => {
      const [x, y, z] = vectors(space, chain.size, 3);
      return median(prepare(RateMatrix.load(space, asSparse(chain).rates), x.fill(1), y, z), 3);
    }),
  );
  return [name, count(chain.size), digits(js), digits(wasm), `${digits(js / wasm, 2)}×`];
}

function* rows(): Iterable<string[]> {
  const grids = [128, 1024].map((size) => lattice({ size }));
  for (const [name, prepare] of Object.entries(SPARSE))
    for (const grid of grids) yield row(name, prepare, grid);
  for (const size of [250, 1000]) yield row('dense GTH', denseGth, dtmc(denseRows(size)));
}

export function kernels(): void {
  printTable(
    'Kernels, in milliseconds',
    ['Kernel', 'States', 'JavaScript', 'WASM', 'Gain'],
    rows(),
  );
}

function* threadRows(): Iterable<string[]> {
  const { rates, size } = asSparse(lattice({ size: 1024 }));
  const time = (threads: number): number =>
    withWorkspace(
      'wasm',
      (space) => {
        const [x, y] = vectors(space, size, 2);
        const { backward } = RateMatrix.load(space, rates);
        x.fill(1);
        return median(() => backward.apply(x, y), 50, 500);
      },
      threads,
    );
  const [one, two] = [time(1), time(2)];
  yield ['SpMV, lattice', count(size), digits(one), digits(two), `${digits(one / two, 2)}×`];
  for (const states of [65_536, 262_144, 1_048_576]) {
    for (const name of ['tandem', 'lattice', 'petri', 'tandem3', 'expander'] as const) {
      const chain = CHAINS[name](states);
      const round = (): number[] =>
        [1, 2].map((threads) => once(() => stationary(chain, { threads })));
      const [alone, shared] = middles(Array.from({ length: 3 }, round));
      yield [
        name,
        count(chain.size),
        digits(alone),
        digits(shared),
        `${digits(alone / shared, 2)}×`,
      ];
    }
  }
}

export function threads(): void {
  printTable('Threads, in milliseconds', ['Job', 'States', 'One', 'Two', 'Gain'], threadRows());
}

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../src/base/random';
import { withWorkspace } from '../src/runtime/workspace';
import { cp, type CpOptions, type TensorInput } from '../src/tensor';
import { Equations } from '../src/tensor/equations';
import { Factors, product, sum } from '../src/tensor/factors';
import { loadTensor, outlineOf } from '../src/tensor/input';
import { digits, median, middles, printTable } from './measure';
import { collinear, inverseDistance, laplacian, thesisTolerance } from './tensors';

const PEER = fileURLToPath(new URL('peers/tensor.py', import.meta.url));
/** The thesis takes 10 starts, and costly rows here fewer. STARTS sets them, and TESTS picks rows. */
const STARTS = Number(process.env.STARTS);
const TESTS = process.env.TESTS?.split(',').map(Number);

/** The times of NumPy's two sweeps on one thread, or NaN if it is missing. */
function numpySweeps(shape: number[], rank: number): number[] {
  const { status, stdout } = spawnSync('python3', [PEER, ...[rank, ...shape].map(String)], {
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
  return status === 0 ? JSON.parse(stdout) : [NaN, NaN];
}

function sweepTime(
  input: TensorInput,
  rank: number,
  backend: 'wasm' | 'js',
  threads: number,
): number {
  return withWorkspace(
    backend,
    (space) => {
      const { tensor } = loadTensor(space, outlineOf(input), rank);
      const equations = new Equations(space, tensor, tensor.shape, rank);
      const factors = new Factors(space, tensor.shape, rank);
      factors.randomize(seededRandom(1));
      return median(() => (equations.relax(factors, 1), factors.balance()), 5, 150);
    },
    threads,
  );
}

function scattered(size: number, entries: number): TensorInput {
  const random = seededRandom(3);
  const coords = [0, 1, 2].map(() => Int32Array.from({ length: entries }, () => size * random()));
  return {
    shape: [size, size, size],
    coords,
    data: Float64Array.from({ length: entries }, random),
  };
}

function medians(round: () => number[]): string[] {
  return middles(Array.from({ length: 7 }, round)).map((ms) => digits(ms));
}

function* sweepRows(): Iterable<(string | number)[]> {
  const ours = (input: TensorInput, rank: number): number[] => [
    sweepTime(input, rank, 'wasm', 1),
    sweepTime(input, rank, 'wasm', 2),
    sweepTime(input, rank, 'js', 1),
  ];
  for (const [rank, ...shape] of [
    [3, 100, 100, 100],
    [16, 100, 100, 100],
    [5, 200, 200, 200],
    [8, 30, 30, 30, 30],
  ]) {
    const data = new Float64Array(product(shape)).map(seededRandom(2));
    const round = (): number[] => [...ours({ shape, data }, rank), ...numpySweeps(shape, rank)];
    yield [shape.join(' × '), rank, ...medians(round)];
  }
  const sparse = scattered(10_000, 500_000);
  yield ['10,000³ with 500,000 entries', 8, ...medians(() => ours(sparse, 8)), '–', '–'];
}

export function sweeps(): void {
  const header = [
    'Tensor',
    'Rank',
    'WASM',
    'WASM, 2 threads',
    'JavaScript',
    'NumPy, unfolded',
    'NumPy, two passes',
  ];
  printTable('A sweep of ALS, in ms', header, sweepRows());
  const rows = [1e5, 2e5, 4e5].map((entries) =>
    withWorkspace('js', (space) => {
      loadTensor(space, outlineOf(scattered(1e6, entries)), 4);
      return [entries, digits(space.peak / entries)];
    }),
  );
  printTable('The memory of a sparse tensor of 10¹⁸ cells', ['Entries', 'Bytes an entry'], rows);
}

interface Outcome {
  converged: boolean;
  iterations: number;
  /** Processor time. */
  seconds: number;
}

const mean = (list: number[]): number => sum(list) / list.length;

function outcomes(tensor: TensorInput, options: CpOptions, starts: number): Outcome[] {
  const settings = { ...options, tolerance: thesisTolerance(tensor), threads: 1 };
  return Array.from({ length: starts }, (_, start) => {
    const began = process.cpuUsage();
    const { converged, iterations } = cp(tensor, { ...settings, seed: start + 1 });
    const { user, system } = process.cpuUsage(began);
    return { converged, iterations, seconds: (user + system) / 1e6 };
  });
}

/** As in the thesis: means over the starts that converged, and for the gain, where both did. */
function cells(runs: Outcome[], baseline?: Outcome[]): string[] {
  const good = runs.filter(({ converged }) => converged);
  const gains = baseline?.flatMap((als, s) =>
    als.converged && runs[s].converged ? als.seconds / runs[s].seconds : [],
  );
  return [
    `${good.length}/${runs.length}`,
    digits(Math.round(mean(good.map(({ iterations }) => iterations))), 5),
    gains ? digits(mean(gains), 2) : digits(mean(good.map(({ seconds }) => seconds)), 2),
  ];
}

type Test = [name: string, make: () => TensorInput, rank: number];
type Variant = [name: string, options: Omit<CpOptions, 'rank'>];

const PLAIN: Variant = ['Multigrid', { method: 'multigrid', fullMultigrid: false }];
const FULL: Variant = ['With FMG', { method: 'multigrid' }];

function table(title: string, tests: Test[], starts: number[], variants: Variant[]): void {
  function* rows(): Iterable<(string | number)[]> {
    for (const [t, [name, make, rank]] of tests.entries()) {
      if (TESTS && !TESTS.includes(t + 1)) continue;
      const tensor = make();
      const count = STARTS || starts[t];
      const als = outcomes(tensor, { rank, method: 'als' }, count);
      const others = variants.flatMap(([, options]) =>
        cells(outcomes(tensor, { ...options, rank }, count), als),
      );
      yield [t + 1, name, rank, ...cells(als), ...others];
    }
  }
  const header = ['Test', 'Size', 'Rank', 'ALS', 'Sweeps', 'Seconds'];
  printTable(title, [...header, ...variants.flatMap(([name]) => [name, 'Cycles', 'Gain'])], rows());
}

export function sparseTable(): void {
  const groups = [
    [4, 20, 4, 5, 6],
    [4, 50, 2, 3, 4],
    [6, 20, 2, 3, 4],
    [8, 10, 2, 3],
  ];
  const tests = groups.flatMap(([order, size, ...ranks]) =>
    ranks.map((rank): Test => [`${size}^${order}`, () => laplacian(order, size), rank]),
  );
  table('Table 6.3: the Laplacian', tests, [10, 10, 10, 10, 10, 10, 3, 3, 3, 3, 3], [PLAIN, FULL]);
}

export function denseTable(): void {
  const tests = [50, 100, 200].flatMap((size) =>
    [2, 3, 4, 5].map((rank): Test => [`${size}³`, () => inverseDistance(size), rank]),
  );
  table(
    'Table 6.4: the inverse distance',
    tests,
    [10, 10, 10, 10, 10, 10, 10, 3, 5, 3, 1, 1],
    [FULL],
  );
}

export function collinearTable(): void {
  const tests = [100, 200].flatMap((size) =>
    [3, 4, 5].map((rank): Test => [`${size}³`, () => collinear(size, rank), rank]),
  );
  table('Table 6.5: collinear factors', tests, [5, 5, 5, 2, 2, 1], [PLAIN]);
}

// Kronecker chains. Each suite that reports memory needs a process of its own.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stationary } from '../src';
import { count } from '../src/base/phrases';
import { seededRandom } from '../src/base/random';
import type { Backend } from '../src/base/run';
import { fill, vectors } from '../src/matrix/vector';
import { availability, kanban, overflow } from '../src/models/gallery';
import {
  compactStationary,
  type KroneckerChain,
  kroneckerChain,
  type KroneckerOptions,
} from '../src/models/kronecker';
import { modelOf } from '../src/models/kronecker/chain';
import { KroneckerRates } from '../src/models/kronecker/product/generator';
import { withWorkspace } from '../src/runtime/workspace';
import { digits, median, printTable } from './measure';

type Row = (string | number)[];

/** One event that moves four components at once, each by a full matrix. */
function dense(size: number): KroneckerChain {
  const random = seededRandom(1);
  const factor = (): number[][] =>
    Array.from({ length: size }, () => Array.from({ length: size }, random));
  return kroneckerChain({
    sizes: [size, size, size, size],
    events: [{ rate: 1, factors: [factor(), factor(), factor(), factor()] }],
  });
}

function productTime(chain: KroneckerChain, backend: Backend, threads: number): number {
  const time = withWorkspace(
    backend,
    (space) => {
      const { forward } = new KroneckerRates(space, modelOf(chain));
      const [x, y] = vectors(space, chain.size, 2);
      fill(space, 1 / chain.size, x);
      return median(() => forward.apply(x, y), 9);
    },
    threads,
  );
  globalThis.gc?.();
  return time;
}

/** NaN without python3 and SciPy. */
function scipyTime(chain: KroneckerChain): number {
  const folder = mkdtempSync(join(tmpdir(), 'ergodic-'));
  try {
    const matrix = chain.toMatrix();
    for (const name of ['indptr', 'indices', 'data'] as const)
      writeFileSync(join(folder, name), matrix[name]);
    const script = fileURLToPath(new URL('peers/spmv.py', import.meta.url));
    return parseFloat(spawnSync('python3', [script, folder], { encoding: 'utf8' }).stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function* productRows(): Iterable<Row> {
  const chains = {
    'kanban, 3 tokens': kanban({ size: 3 }),
    'kanban, 5 tokens': kanban({ size: 5 }),
    'overflow, 6 queues': overflow({ size: 10, queues: 6 }),
    'availability, 10 subsystems': availability({ subsystems: 10 }),
    'four dense factors': dense(8),
  };
  for (const [name, chain] of Object.entries(chains)) {
    const [js, one, two] = [
      productTime(chain, 'js', 1),
      productTime(chain, 'wasm', 1),
      productTime(chain, 'wasm', 2),
    ];
    yield [
      name,
      count(chain.size),
      ...[scipyTime(chain), js, one, two].map((time) => digits(time)),
    ];
  }
}

export function products(): void {
  printTable(
    'Kronecker products, in milliseconds',
    ['Model', 'States', 'SciPy', 'JavaScript', 'WASM', 'WASM, 2 threads'],
    productRows(),
  );
}

function timed<Result>(work: () => Result): [Result, seconds: string] {
  const start = performance.now();
  const result = work();
  return [result, digits((performance.now() - start) / 1000, 2)];
}

function peakMemory(): string {
  return `${count(Math.ceil(process.resourceUsage().maxRSS / 1024))} MiB`;
}

function* methodRows(): Iterable<Row> {
  const chains = [
    kanban({ size: 3 }),
    overflow({ size: 12, queues: 4 }),
    availability({ subsystems: 8 }),
  ];
  const ways: KroneckerOptions[] = [
    ...(['power', 'jor', 'gauss-seidel', 'block-sor', 'decomposition', 'multilevel'] as const).map(
      (method) => ({ method }),
    ),
    ...(['diagonal', 'ssor', 'block-sor', 'multilevel'] as const).map((preconditioner) => ({
      method: 'bicgstab' as const,
      preconditioner,
    })),
  ];
  for (const options of ways) {
    const cells = chains.map((chain) => {
      const [{ iterations }, seconds] = timed(() => stationary(chain, { ...options, threads: 1 }));
      return `${seconds} (${iterations})`;
    });
    yield [Object.values(options).join(' with '), ...cells];
  }
}

export function methods(): void {
  printTable(
    'Kronecker methods on one thread, in seconds (iterations)',
    ['Method', 'kanban', 'overflow', 'availability'],
    methodRows(),
  );
}

function solveLarge(title: string, chain: KroneckerChain, tolerances: number[]): void {
  function* rows(): Iterable<Row> {
    for (const tolerance of tolerances) {
      const [{ errorBound, throughputs }, seconds] = timed(() => stationary(chain, { tolerance }));
      yield [
        count(chain.size),
        seconds,
        peakMemory(),
        errorBound.toExponential(1),
        digits(throughputs[0], 13),
      ];
      globalThis.gc?.();
    }
  }
  printTable(title, ['States', 'Seconds', 'Peak memory', 'Bound', 'Throughput of event 0'], rows());
}

export function kanbanLine(): void {
  solveLarge('Kanban with 5 tokens', kanban({ size: 5 }), [1e-8, 1e-12]);
}

export function large(): void {
  solveLarge('An overflow network of 8 queues', overflow({ size: 8, queues: 8 }), [1e-8]);
}

function* compactRows(): Iterable<Row> {
  const cases = [
    [12, 'gmres'],
    [12, 'jor'],
    [12, 'power'],
    [30, 'gmres'],
    [6, 'gmres'],
  ] as const;
  for (const [subsystems, method] of cases) {
    const chain = availability({ size: 10, subsystems });
    const [{ iterations, ranks, marginals }, seconds] = timed(() =>
      compactStationary(chain, { method }),
    );
    const row = [`1e${subsystems}`, method, iterations, Math.max(...ranks), seconds, peakMemory()];
    const full = subsystems <= 6 ? stationary(chain, { tolerance: 1e-11 }).marginals : [];
    const errors = full.map((own, h) =>
      own.reduce((sum, p, i) => sum + Math.abs(p - marginals[h][i]), 0),
    );
    yield [...row, errors.length > 0 ? Math.max(...errors).toExponential(1) : '–'];
  }
}

export function compact(): void {
  printTable(
    'Compact vectors',
    [
      'States',
      'Method',
      'Iterations',
      'Largest rank',
      'Seconds',
      'Peak memory',
      'Error of a marginal',
    ],
    compactRows(),
  );
}

// Whole solves: WASM against JavaScript, against other JavaScript libraries, and many small ones.
import { lusolve, slu, reviver, zeros, type Matrix as MathjsMatrix } from 'mathjs';
import { Matrix, solve } from 'ml-matrix';
import { dtmc, stationary } from '../src';
import { count } from '../src/base/phrases';
import { lattice } from '../src/models/gallery';
import { CHAINS, denseRows } from './chains';
import { digits, median, printTable } from './measure';

function* backendRows(): Iterable<string[]> {
  for (const [name, make] of Object.entries(CHAINS)) {
    const chain = make(65_536);
    const [js, wasm] = (['js', 'wasm'] as const).map((backend) =>
      median(() => stationary(chain, { backend, threads: 1 }), 3, 0),
    );
    yield [
      name,
      count(chain.size),
      stationary(chain).method,
      digits(js),
      digits(wasm),
      `${digits(js / wasm, 2)}×`,
    ];
  }
}

export function backends(): void {
  printTable(
    'Whole solves on one thread, in milliseconds',
    ['Chain', 'States', 'Method', 'JavaScript', 'WASM', 'Gain'],
    backendRows(),
  );
}

/** The other libraries solve (I − P)ᵀx = 0 with the first equation replaced by x₀ = 1. */
function* libraryRows(): Iterable<string[]> {
  const compare = (
    job: string,
    library: string,
    theirs: () => unknown,
    ours: () => unknown,
  ): string[] => {
    const [slow, fast] = [median(theirs, 3, 0), median(ours)];
    return [job, library, digits(slow), digits(fast), `${digits(slow / fast, 2)}×`];
  };
  for (const size of [500, 1000]) {
    const P = denseRows(size);
    const A = new Matrix(
      P.map((_, i) => P.map((row, j) => Number(i === j) - (i === 0 ? 0 : row[i]))),
    );
    const b = Matrix.zeros(size, 1).set(0, 0, 1);
    yield compare(
      `dense, ${count(size)} states`,
      'ml-matrix `solve`',
      () => solve(A, b),
      () => stationary(dtmc(P), { threads: 1 }),
    );
  }
  const P = lattice({ size: 128 }).toMatrix();
  const size = P.shape[0];
  // The rows of P are the compressed columns of its transpose.
  const [values, index, ptr]: number[][] = [[], [], [0]];
  for (let j = 0; j < size; j++) {
    const column = [[j, 1]];
    for (let k = P.indptr[j]; k < P.indptr[j + 1]; k++)
      if (P.indices[k] > 0) column.push([P.indices[k], -P.data[k]]);
    for (const [i, value] of column.sort(([a], [b]) => a - b)) values[index.push(i) - 1] = value;
    ptr.push(index.length);
  }
  const A = (reviver as unknown as (key: string, json: object) => MathjsMatrix)('', {
    mathjs: 'SparseMatrix',
    values,
    index,
    ptr,
    size: [size, size],
  });
  const b = (zeros(size) as MathjsMatrix).set([0], 1);
  yield compare(
    'lattice, 128²',
    'mathjs `slu`, `lusolve`',
    () => lusolve(slu(A, 1, 0), b),
    () => stationary(dtmc(P), { threads: 1 }),
  );
}

export function libraries(): void {
  printTable(
    'Other JavaScript libraries, in milliseconds',
    ['Chain', 'Library', 'Theirs', 'Ours', 'Gain'],
    libraryRows(),
  );
}

function* smallRows(): Iterable<string[]> {
  const P = denseRows(10);
  const SOLVES = 100_000;
  for (let round = 1; round <= 3; round++) {
    const start = performance.now();
    for (let i = 0; i < SOLVES; i++) stationary(dtmc(P));
    const each = (performance.now() - start) / SOLVES;
    globalThis.gc?.();
    const { rss, heapUsed } = process.memoryUsage();
    yield [count(round * SOLVES), digits(each), digits(heapUsed / 2 ** 20), digits(rss / 2 ** 20)];
  }
}

export function small(): void {
  printTable(
    'Building and solving a 10-state chain',
    ['Solves', 'Mean ms', 'Heap MiB', 'Process MiB'],
    smallRows(),
  );
}

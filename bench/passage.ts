import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { dtmc, fundamentals, groupInverse, hittingTimes } from '../src';
import { tandem } from '../src/models/gallery';
import { denseRows } from './chains';
import { digits, median, printTable } from './measure';

const PEER = fileURLToPath(new URL('peers/passage.py', import.meta.url));

/** A job for NumPy or SciPy on one thread. Its time is NaN if they are missing. */
function peer(job: string, input: object): { ms: number; values?: number[] } {
  const { status, stdout } = spawnSync('python3', [PEER, job], {
    input: JSON.stringify(input, (_, each) =>
      ArrayBuffer.isView(each) ? [...(each as Float64Array)] : each,
    ),
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return JSON.parse(stdout);
  console.log('python3 with SciPy is missing, so the peer is left out.');
  return { ms: NaN };
}

function* denseJobs(size: number): Iterable<string[]> {
  const rows = denseRows(size);
  const chain = dtmc(rows);
  yield ['NumPy `inv`, 1 thread', digits(peer('inverse', { size }).ms)];
  for (const threads of [1, 2])
    yield [
      `\`groupInverse\`, ${threads} thread${threads > 1 ? 's' : ''}`,
      digits(median(() => groupInverse(chain, { threads }), 3, 0)),
    ];
  const model = fundamentals(chain);
  let step = 0;
  yield [
    '`updateRow`',
    digits(median(() => model.updateRow(++step % size, rows[(7 * step) % size]), 20)),
  ];
  yield ['`passageTimes`', digits(median(() => model.passageTimes(), 3, 0))];
}

export function inverse(): void {
  printTable('A dense chain of 2,000 states', ['Job', 'ms'], denseJobs(2000));
}

function* hittingJobs(side: number): Iterable<string[]> {
  const chain = tandem({ size: side });
  const { indptr, indices, data } = chain.toMatrix();
  const { ms, values } = peer('hitting', { indptr, indices, data, target: 0 });
  const ours = hittingTimes(chain, [0]);
  const gap = values?.reduce(
    (most, h, i) => Math.max(most, h && Math.abs(h / ours.values[i] - 1)),
    0,
  );
  yield ['SciPy SuperLU', digits(ms), `none; differs by ${digits(gap ?? NaN, 2)}`];
  for (const threads of [1, 2]) {
    const time = median(() => hittingTimes(chain, [0], { threads }), 5, 0);
    yield [
      `\`hittingTimes\`, ${threads} thread${threads > 1 ? 's' : ''}`,
      digits(time),
      digits(ours.errorBound, 2),
    ];
  }
}

export function hitting(): void {
  printTable(
    'The times to empty a 512² tandem queue',
    ['Solver', 'ms', 'Relative bound'],
    hittingJobs(512),
  );
}

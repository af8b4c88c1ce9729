import { spawnSync } from 'node:child_process';
import { lusolve, slu, sparse } from 'mathjs';
import { type GridMatrix, poisson } from '../src/models/gallery/linear';
import { EXPERIMENTS, stepRatio } from './linear-experiments';
import { digits, printTable } from './measure';

const ROUNDS = 3;
/** BoomerAMG's settings for large 3-D problems, beside PETSc's defaults. */
const TUNED = ['coarsen_type', 'HMIS', 'interp_type', 'ext+i', 'P_max', '4', 'agg_nl', '1'];

interface Timing {
  seconds: number;
  iterations: number;
  /** The peak of the whole process, the caller's matrix included. */
  bytes?: number;
}

function timingOf(command: string, args: (string | number)[]): Timing {
  const { status, stdout } = spawnSync(command, args.map(String), { encoding: 'utf8' });
  return status === 0 ? JSON.parse(stdout) : { seconds: NaN, iterations: NaN };
}

/**
 * The first solve of a new process, from the built package, so that compiling and the start of threads
 * count. With more `calls`, the median.
 */
function ours(size: number, dimensions: number, threads?: number, calls: number = 1): Timing {
  const script = `Promise.all([import('ergodic/linear'), import('ergodic/gallery/linear')]).then(([{ solve }, { poisson }]) => {
    const a = poisson({ size: ${size}, dimensions: ${dimensions} });
    const b = new Float64Array(a.shape[0]).fill(1);
    const runs = Array.from({ length: ${calls} }, () => {
      const start = performance.now();
      const { iterations } = solve(a, b, { threads: ${threads} });
      return { seconds: (performance.now() - start) / 1000, iterations, bytes: 1024 * process.resourceUsage().maxRSS };
    });
    console.log(JSON.stringify(runs.sort((p, q) => p.seconds - q.seconds)[${calls >> 1}]));
  })`;
  return timingOf(process.execPath, ['-e', script]);
}

const hypre = (...args: (string | number)[]): Timing =>
  timingOf('/usr/bin/python3', ['bench/peers/linear.py', ...args]);

function* againstHypre(): Iterable<(string | number)[]> {
  for (const [size, dimensions] of [
    [1024, 2],
    [100, 3],
  ]) {
    const rounds = Array.from({ length: ROUNDS }, () => [
      ours(size, dimensions),
      ours(size, dimensions, 1),
      hypre(size, dimensions),
      hypre(size, dimensions, ...TUNED),
    ]);
    const best = rounds[0].map(
      (_, c) => rounds.map((round) => round[c]).sort((a, b) => a.seconds - b.seconds)[0],
    );
    const cells = best.map(({ seconds, iterations }) =>
      seconds ? `${digits(seconds)} s, ${iterations} steps` : 'not installed',
    );
    yield [
      `${size}${dimensions === 2 ? '²' : '³'}`,
      ...cells,
      digits((best[0].bytes ?? NaN) / size ** dimensions),
    ];
  }
}

function mathjsSeconds({ shape, indptr, indices, data }: GridMatrix, b: Float64Array): number {
  const matrix = sparse();
  // The matrix is symmetric, so its rows are its columns.
  Object.assign(matrix, {
    _values: [...data],
    _index: [...indices],
    _ptr: [...indptr],
    _size: shape,
  });
  const start = performance.now();
  lusolve(slu(matrix, 1, 0.001) as never, [...b]);
  return (performance.now() - start) / 1000;
}

export function speed(): void {
  const a = poisson({ size: 128 });
  const b = new Float64Array(128 ** 2).fill(1);
  const rounds = Array.from({ length: ROUNDS }, () => [
    ours(128, 2, undefined, 21).seconds,
    ours(128, 2).seconds,
    mathjsSeconds(a, b),
  ]);
  printTable(
    `Poisson at 128², in seconds, best of ${ROUNDS}`,
    ['solve', 'solve, first call', 'mathjs, sparse LU'],
    [rounds[0].map((_, c) => digits(Math.min(...rounds.map((round) => round[c]))))],
  );
  printTable(
    `Poisson to 1e-8, set-up and solve, best of ${ROUNDS}`,
    ['Grid', 'solve', 'solve, one thread', 'hypre', 'hypre, tuned', 'Bytes an unknown'],
    againstHypre(),
  );
}

export function notes(): void {
  function* rows(): Iterable<string[]> {
    for (const { method, source, problem, theirs, ours: measure } of EXPERIMENTS) {
      const figure = measure();
      yield [
        method,
        source,
        problem,
        digits(theirs),
        digits(figure),
        stepRatio(theirs, figure).toFixed(2),
      ];
    }
  }
  printTable(
    'The experiments of Wagner (1999)',
    ['Method', 'Table', 'Problem', 'Theirs', 'Ours', 'Ratio of steps'],
    rows(),
  );
}

import uPlot from 'uplot';

import { count } from '../../src/base/phrases';
import type { Job } from '../activity';
import { fill, html, note, openCard, table } from '../dom';
import { csvButton } from '../download';
import { bound, duration } from '../format';
import type { Problem } from '../problem';
import { type Timed, timedSolve } from '../timed';
import { chart, COLOURS } from './chart';
import { onDemand } from './on-demand';

const RIVALS: Trial['method'][] = ['pairwise', 'bicgstab', 'gmres', 'gauss-seidel', 'power'];
const MOST_ITERATIONS = 300;
/** A residual of 0 has no place on a logarithmic axis. */
const FLOOR = 1e-16;

interface Trial extends Timed {
  /** The iteration of each entry of `history`. Relaxation does not check after every one. */
  checks: number[];
}

async function trial(
  { chain, initial, tolerance }: Problem,
  method: Trial['method'],
  job: Job,
): Promise<Trial> {
  const { signal, onProgress } = job.step(`Trying ${method}`);
  const heard: number[] = [];
  const result = await timedSolve(chain, {
    method,
    initial,
    tolerance,
    maxIterations: MOST_ITERATIONS,
    signal,
    onProgress(progress) {
      if (progress.phase === 'solve' && progress.iteration > 0) heard.push(progress.iteration);
      onProgress(progress);
    },
  });
  // A reducible chain takes several solves, and its history is that of only one.
  const isWhole = heard.length === result.history.length;
  return { ...result, method, checks: isWhole ? heard : [] };
}

function curveOf({ history, checks }: Trial): [number[], number[]] {
  return [
    [0, ...checks],
    [1, ...checks.map((_, k) => Math.max(history[k], FLOOR))],
  ];
}

function picture(runs: Trial[]): HTMLElement {
  if (runs.every(({ checks }) => checks.length === 0))
    return note('There is no curve of residuals to draw.');
  const data = uPlot.join(runs.map(curveOf));
  // The axis holds exponents, which gives it even ticks over any range.
  const exponents = data
    .slice(1)
    .map((curve) => Array.from(curve, (y) => (y ? Math.log10(y) : null)));
  return chart({
    description: 'The residual of each method by iteration',
    data: [data[0], ...exponents],
    series: runs.map(() => ({ spanGaps: true })),
    x: { label: 'residual by iteration', incrs: [1, 2, 5, 10, 20, 50, 100, 200] },
    y: { incrs: [1, 2, 4, 8, 16], values: (_, powers) => powers.map((k) => (k ? `1e${k}` : '1')) },
    legend: false,
    height: 180,
  });
}

function row(
  { method, iterations, milliseconds, errorBound, miss }: Timed,
  k: number,
): (Node | string)[] {
  return [
    html('span', { class: 'swatch', style: `--colour: ${COLOURS[k]}` }, method),
    count(iterations),
    duration(milliseconds),
    miss ? html('span', { class: 'missed', title: miss }, 'missed') : bound(errorBound),
  ];
}

export function offerConvergence(problem: Problem): (job: Job) => Promise<void> {
  const saving = html('span');

  async function compare(job: Job): Promise<void> {
    const runs: Trial[] = [];
    for (const method of RIVALS) {
      runs.push(await trial(problem, method, job));
      fill(body, picture(runs), table(['Method', 'Iterations', 'Time', 'Bound'], runs.map(row)));
    }
    const rows = runs.flatMap(({ method, history, checks }) =>
      checks.map((at, k) => [method, at, history[k]]),
    );
    fill(
      saving,
      csvButton('convergence', ['method', 'iteration', 'residual'], rows.length, (k) => rows[k]),
    );
  }

  const { trigger, run } = onDemand('Compare', () => body, compare);
  const body = openCard('convergence', 'Convergence', trigger, saving);
  fill(
    body,
    note(`Five iterative methods on this chain, for up to ${MOST_ITERATIONS} iterations each.`),
  );
  return run;
}

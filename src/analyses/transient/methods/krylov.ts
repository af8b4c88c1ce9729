// The exponential on a Krylov space: p(t) ≈ V·y(t), where Qᵀ·V = V·H + w·eᵀ and y′ = H·y. The
// defect of that curve is w·yₘ(t), and a chain never enlarges an error in the 1-norm. So a step
// lasts for as long as ‖w‖₁·∫|yₘ| stays within its share of the tolerance.
import { count } from '../../../base/phrases';
import { UNIT_ROUNDOFF } from '../../../base/rounding';
import type { Run } from '../../../base/run';
import { DenseMatrix } from '../../../matrix/dense';
import { axpy, copy, dot, norm1, norm2, scale, vectors } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import { mix, mixNumbers } from '../mix';
import { type TimeEffort, lastTime, rewardOf, type TimeTask } from '../task';
import { SmallExponential } from './small-exponential';

const DIMENSION = 30;
const MOST_STEPS = 100_000;
/** The defect is sampled at least this often while the length of a step doubles. */
const SAMPLES = 16;
/** The share of the tolerance for the defect. The rest is for rounding. */
const SHARE = 0.25;

/** The small system, with time counted in jumps. Its last unknown is the gathered reward. */
interface Projection {
  dimension: number;
  matrix: DenseMatrix;
  /** The reward of each basis vector. */
  rewards: Float64Array;
  /** ‖w‖₁ */
  leak: number;
}

/** Arnoldi's process from the unit vector basis[0]. */
function project(task: TimeTask, basis: Doubles[]): Projection {
  const { space, forward } = task.process;
  const most = basis.length - 1;
  const matrix = new DenseMatrix(space, most + 1);
  const rewards = new Float64Array(most);
  for (let j = 0; ; j++) {
    const w = basis[j + 1];
    matrix.row(most)[j] = rewards[j] = rewardOf(task, basis[j]);
    forward.apply(basis[j], w);
    scale(space, -1 / task.rate, w, w);
    for (let i = 0; i <= j; i++)
      axpy(space, -(matrix.row(i)[j] = dot(space, w, basis[i])), basis[i], w);
    const length = norm2(space, w);
    if (j + 1 === most || length <= 4 * UNIT_ROUNDOFF)
      return { dimension: j + 1, matrix, rewards, leak: norm1(space, w) };
    scale(space, 1 / (matrix.row(j + 1)[j] = length), w, w);
  }
}

/** Where the run stands. Times are counted in jumps. */
interface Position {
  x: Doubles;
  time: number;
  gathered: number;
  defect: number;
  /** The first stop without an answer. */
  next: number;
}

/** Advances as far as one Krylov space reaches. */
function step(task: TimeTask, basis: Doubles[], at: Position): void {
  const { process, rate, stops } = task;
  const { space } = process;
  const end = rate * lastTime(task);
  const [y, trial] = vectors(space, basis.length, 2);
  scale(space, 1 / (y[0] = norm2(space, at.x)), at.x, basis[0]);
  y[y.length - 1] = at.gathered;
  const { dimension, matrix, rewards, leak } = project(task, basis);
  const exponential = new SmallExponential(matrix);
  const expand = (z: Doubles): Doubles => mix(space, z.subarray(0, dimension), basis, at.x);

  let [elapsed, stride] = [0, exponential.unit];
  while (at.next < stops.length) {
    if (elapsed >= 2 * SAMPLES * stride) stride *= 2;
    const toStop = Math.max(0, rate * stops[at.next].time - at.time - elapsed);
    const length = Math.min(stride, toStop);
    copy(space, y, trial);
    exponential.advance(trial, length);
    const defect =
      at.defect +
      leak * length * Math.max(Math.abs(y[dimension - 1]), Math.abs(trial[dimension - 1]));
    const now = at.time + elapsed + length;
    // The defect is largest early on, so half of it is allotted on a logarithmic scale.
    const allotted = (SHARE * task.tolerance * (now / end + Math.log1p(now) / Math.log1p(end))) / 2;
    if (elapsed > 0 && !(defect <= allotted)) break;
    copy(space, trial, y);
    elapsed += length;
    at.defect = defect;
    if (length < toStop) continue;
    const estimate = 2 * defect + (now + 8) * UNIT_ROUNDOFF;
    const [reward, gathered] = [mixNumbers(rewards, y), y[y.length - 1] / rate];
    stops[at.next++].record({ reward, gathered, estimate, bound: Infinity }, () => expand(y));
  }
  expand(y);
  at.time += elapsed;
  at.gathered = y[y.length - 1];
}

export function krylov(task: TimeTask, run: Run): TimeEffort {
  const { process, rate, stops, options } = task;
  const { space, size } = process;
  const end = rate * lastTime(task);
  if (end * UNIT_ROUNDOFF > task.tolerance)
    return { iterations: 0, failure: 'would lose more than the tolerance to rounding' };
  const basis = vectors(space, size, Math.min(DIMENSION, size) + 1);
  const at = {
    x: space.copyDoubles(task.start.distribution),
    time: 0,
    gathered: 0,
    defect: 0,
    next: 0,
  };
  let iterations = 0;
  for (; at.next < stops.length; iterations++) {
    if (iterations >= (options.maxIterations ?? MOST_STEPS))
      return { iterations, failure: `was stopped after ${count(iterations)} steps` };
    space.scope(() => step(task, basis, at));
    run.report('solve', iterations + 1, at.time < end ? at.time / end : 1);
  }
  return { iterations };
}

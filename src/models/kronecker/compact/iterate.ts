// The loop around a compact method, with its adaptive accuracy.
import { count } from '../../../base/phrases';
import type { Run } from '../../../base/run';
import { Monitor } from '../../../numerics/monitor';
import type { Step, Stepper } from './methods';
import { nodesOf } from './tucker';
import { type Compact, type CompactVectors, normOf, times } from './vectors';

/** Truncation may add this share of the residual at first, and less whenever the residual rises. */
const FIRST_ACCURACY = 0.2;
const FINEST_ACCURACY = 0.002;
/** No truncation is finer than the rounding of what it truncates. */
const PRECISION = 1e-15;
const PATIENCE = 500;
/** With ranks at their limit, so many steps without progress end the solve. */
const MOST_STRIKES = 4;

export interface Iteration {
  /** Its entries sum to 1. */
  readonly x: Compact;
  readonly residual: number;
  readonly monitor: Monitor;
  /** Why the goal was missed, as a predicate. */
  readonly failure?: string;
}

/** The largest rank at each node of the tree, over the parts. */
export function ranksOf(x: Compact): number[] {
  const ranks: number[] = [];
  for (const tensor of x)
    (tensor ? nodesOf(tensor) : []).forEach(
      ({ frames }, k) => (ranks[k] = Math.max(ranks[k] ?? 0, frames.rows)),
    );
  return ranks;
}

/** x·Q, and its norm with room for its truncation, which is `accuracy` times that norm or less. */
function residualOf(
  vectors: CompactVectors,
  x: Compact,
  expected: number,
  accuracy: number,
): { r: Compact; residual: number } {
  const finest = PRECISION * vectors.fastest * normOf(x);
  for (let tolerance = 0.5 * accuracy * expected; ;) {
    tolerance = Math.max(tolerance, finest);
    const r = vectors.apply(x, tolerance);
    const norm = normOf(r);
    if (tolerance <= Math.max(accuracy * norm, finest)) return { r, residual: norm + tolerance };
    tolerance = 0.5 * accuracy * Math.max(norm, 0.01 * tolerance);
  }
}

/**
 * x + step, truncated and scaled to sum 1. A rough step brings errors of high rank, which would
 * grow from one step to the next. So the roughest truncation that keeps the step's gain is used.
 */
function advance(
  vectors: CompactVectors,
  x: Compact,
  step: Step,
  accuracy: number,
): { x: Compact; r: Compact; residual: number; iterations: number } | undefined {
  const { summands, residual: expected, noise = 0, iterations } = step;
  const harmless = Math.max((accuracy * expected) / vectors.fastest, PRECISION * normOf(x));
  for (let tolerance = noise; ; tolerance /= 4) {
    const sum = vectors.combine([[1, x], ...summands], Math.max(tolerance, harmless));
    const total = vectors.total(sum);
    if (total > 0 && total < Infinity) {
      const next = times(1 / total, sum);
      const found = residualOf(vectors, next, expected, accuracy);
      if (tolerance <= harmless || found.residual <= (1 + 2 * accuracy) * expected)
        return { x: next, ...found, iterations };
    }
    if (!(tolerance > harmless)) return undefined;
  }
}

/** Improves x until its residual is within `goal`, or no longer falls. */
export function iterate(
  vectors: CompactVectors,
  step: Stepper,
  start: Compact,
  goal: number,
  maxIterations: number,
  run: Run,
): Iteration {
  const monitor = new Monitor(run, 'solve', { maxIterations, patience: PATIENCE });
  let [x, accuracy, strikes] = [start, FIRST_ACCURACY, 0];
  let { r, residual } = residualOf(vectors, x, vectors.fastest, accuracy);
  let best = { x, residual };
  monitor.aim(goal / residual);
  for (
    let going = monitor.begin(residual);
    going && residual > goal && normOf(r) > 0 && strikes < MOST_STRIKES;
  ) {
    const next = advance(vectors, x, step(r, accuracy, goal, monitor), accuracy);
    if (!next) break;
    const before = residual;
    ({ x, r, residual } = next);
    if (residual > before) accuracy = Math.max(accuracy / 2, FINEST_ACCURACY);
    const isCapped = Math.max(...ranksOf(x)) >= vectors.maxRank;
    strikes = isCapped && residual > 0.999 * best.residual ? strikes + 1 : 0;
    if (residual < best.residual) best = { x, residual };
    going = monitor.proceed(residual, next.iterations);
  }
  if (best.residual <= goal) return { ...best, monitor };
  const cause =
    strikes > 0
      ? `needs ranks above ${vectors.maxRank}`
      : monitor.remaining <= 0
        ? 'ran out of iterations'
        : monitor.outcome === 'diverged'
          ? 'diverged'
          : 'stalled';
  return { ...best, monitor, failure: `${cause} after ${count(monitor.iterations)} iterations` };
}

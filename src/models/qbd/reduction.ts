// Levels that repeat: logarithmic reduction (Latouche and Ramaswami, 1993), without subtraction.
import { ConvergenceError, InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import type { Csr } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { axpy, copy, dot, norm1, scale } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import { addRowSums, type Blocks, invalid, type Level } from './blocks';
import type { Repetition } from './descent';
import { Total } from './folds';
import { type Job, MOST_LEVELS } from './job';
import { addBlockTimes, denseOf, rowSums, toSojournTimes } from './sojourn';
import { upwardDrift } from './stability';

/** Each step doubles the levels that are covered, and a stable load is at least 1e-14 from 1. */
const MOST_STEPS = 100;
const MATRICES = 10;
/** The most probabilities that are listed past the boundary. */
const MOST_LISTED = 20_000_000;

function isSame(a: Csr | null, b: Csr | null): boolean {
  if (!a || !b) return a === b;
  const isClose = (value: number, k: number): boolean =>
    Math.abs(value - b.values[k]) <= 1e-14 * value;
  return (
    a.rows === b.rows &&
    a.width === b.width &&
    a.starts.every((start, i) => start === b.starts[i]) &&
    a.columns.every((column, k) => column === b.columns[k]) &&
    a.values.every(isClose)
  );
}

/** The blocks that repeat, once the next levels and a sample of far ones agree with them. */
function readRepeating(blocks: Blocks, from: number): { up: Csr; local: Csr; down: Csr } {
  if (blocks.survey(from + 2) < from + 2)
    throw invalid(
      `The process ends at level ${blocks.last}, so it does not repeat.`,
      'Leave out `repeatsFrom`.',
    );
  const first = blocks.read(from);
  for (let gap = 1; from + gap <= MOST_LEVELS; gap = gap < 4 ? gap + 1 : 4 * gap + 1) {
    const other = blocks.read(from + gap);
    const name = (['up', 'local', 'down'] as const).find(
      (each) => !isSame(first[each], other[each]),
    );
    if (!name) continue;
    const problem = `\`${name}\` of level ${from + gap} differs from that of level ${from}.`;
    throw invalid(problem, 'Raise `repeatsFrom`, or leave it out.');
  }
  return first as Level & { up: Csr; down: Csr };
}

function unfinished(from: number, steps: number): ConvergenceError {
  const problem = `The levels from ${from} on were not reduced in ${count(steps)} steps.`;
  return new ConvergenceError(
    problem,
    'Try a larger `maxIterations`, or check that the load is below 1.',
    undefined,
  );
}

/** G ← the probabilities of the phase in which the level below is first reached. Returns the steps. */
function findReturns(
  job: Job,
  { up, local, down }: Level & { up: Csr; down: Csr },
  from: number,
  g: DenseMatrix,
): number {
  const { space, run, options } = job;
  const size = local.rows;
  const square = (): DenseMatrix => new DenseMatrix(space, size);
  // The walk among every 2^step-th level: its rates, and then its probabilities.
  const [upward, level, downward] = [up, local, down].map((block) => denseOf(space, block));
  const [rise, fall] = [square(), square()];
  /** The probabilities of having only risen so far. */
  let [climb, spare] = [square(), square()];
  climb.addIdentity(1);
  const most = Math.min(options.maxIterations ?? MOST_STEPS, MOST_STEPS);
  for (let step = 1; step <= most; step++) {
    const leaves = space.scope(() => {
      const exits = rowSums(upward);
      axpy(space, 1, rowSums(downward), exits);
      return toSojournTimes(level, exits);
    });
    if (!leaves) break;
    rise.setProduct(level, upward);
    fall.setProduct(level, downward);
    g.addProduct(climb, fall);
    spare.setProduct(climb, rise);
    [climb, spare] = [spare, climb];
    const missing = norm1(space, climb.values);
    run.report(
      'setup',
      step,
      Math.min(Math.max(Math.log(missing) / Math.log(UNIT_ROUNDOFF), 0), 1),
    );
    if (missing <= UNIT_ROUNDOFF) return step;
    level.setProduct(rise, fall);
    level.addProduct(fall, rise);
    upward.setProduct(rise, rise);
    downward.setProduct(fall, fall);
  }
  throw unfinished(from, most);
}

/** Tests the repeating levels for stability, and finds what they have in common. */
export function reduce(job: Job, blocks: Blocks, from: number): Repetition & { steps: number } {
  const { space } = job;
  const repeating = readRepeating(blocks, from);
  const { up, local, down } = repeating;
  const size = local.rows;
  space.require(MATRICES * DenseMatrix.bytes(size), `Reducing levels of ${count(size)} phases`);
  const drift = upwardDrift(job, repeating);
  if (drift)
    throw new InputError(
      'UNSTABLE',
      `The process is unstable: from level ${from} on ${drift}.`,
      'Lower the load, or give the process a `lastLevel`.',
    );
  const [censored, r] = [denseOf(space, local), new DenseMatrix(space, size)];
  return space.scope(() => {
    const g = new DenseMatrix(space, size);
    const steps = space.scope(() => findReturns(job, repeating, from, g));
    addBlockTimes(censored, up, g);
    const times = g;
    copy(space, censored.values, times.values);
    if (!toSojournTimes(times, addRowSums(down, space.doubles(size))))
      throw unfinished(from, steps);
    addBlockTimes(r, up, times);
    return { from, censored, r, steps };
  });
}

/** (I − R)⁻¹ = (I + R)(I + R²)(I + R⁴)…, which needs no subtraction. */
function geometricSum({ from, r }: Repetition): DenseMatrix {
  const { space, rows } = r;
  const sum = new DenseMatrix(space, rows);
  sum.addIdentity(1);
  return space.scope(() => {
    let [power, spare] = [new DenseMatrix(space, rows), new DenseMatrix(space, rows)];
    copy(space, r.values, power.values);
    for (let step = 0; step < MOST_STEPS; step++) {
      spare.setProduct(sum, power);
      axpy(space, 1, spare.values, sum.values);
      if (norm1(space, power.values) <= UNIT_ROUNDOFF) return sum;
      spare.setProduct(power, power);
      [power, spare] = [spare, power];
    }
    throw unfinished(from, MOST_STEPS);
  });
}

/**
 * Rescales the `levels` up to the first that repeats into true probabilities, and lists more until
 * little is left. Returns the probability of the rest, and the exact mean level.
 */
export function extend(
  job: Job,
  repetition: Repetition,
  levels: Float64Array[],
): { rest: number; meanLevel: number } {
  const { space, run, tolerance, options } = job;
  const { from, r } = repetition;
  const vector = (): Doubles => space.rawDoubles(r.rows);
  // For each phase of a level: the probability above that level, and the sum of the tails above it.
  const [above, tails, next] = [vector(), vector(), vector()];
  const sum = geometricSum(repetition);
  r.apply(rowSums(sum), above);
  sum.apply(above, tails);
  const x = space.copyDoubles(levels[from]);
  const total = 1 + dot(space, x, above);
  const mean = new Total();
  mean.add(from * dot(space, x, above) + dot(space, x, tails));
  levels.forEach((each, level) =>
    each.forEach((p, i) => void (mean.add(level * p), (each[i] = p / total))),
  );
  scale(space, 1 / total, x, x);
  const most = Math.min(MOST_LEVELS, from + MOST_LISTED / r.rows);
  let rest = dot(space, x, above);
  while ((rest > tolerance || levels.length <= (options.minLevel ?? 0)) && levels.length <= most) {
    r.applyTransposed(x, next);
    copy(space, next, x);
    levels.push(new Float64Array(x));
    rest = dot(space, x, above);
    run.report('solve', 0, Math.min(Math.max(Math.log(rest) / Math.log(tolerance), 0), 1));
  }
  return { rest, meanLevel: mean.value / total };
}

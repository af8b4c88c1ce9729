// Iterative refinement, with the error bound as its stopping test.
import {
  type Estimate,
  type Goal,
  type Solution,
  solutionOf,
} from '../analyses/stationary/problem';
import { count } from '../base/phrases';
import { fill, norm1, scale, vectors } from '../matrix/vector';
import { type Limits, Monitor, type Outcome } from '../numerics/monitor';
import type { LinearSolver } from '../numerics/system';
import type { Doubles } from '../runtime/arrays';
import { Iterate, ROUGH } from './iterate';
import { estimateFrom, outputError } from './proofs/estimate';
import { type HittingBound, searchHittingTimes } from './proofs/hitting-bound';

/** A way to solve systems with −Q, for the error bound. */
export interface Prover {
  solve: LinearSolver;
  limits: Limits;
}

/** What a method lends to the refinement. */
export interface Engine {
  /** One step of a method that works on x itself. It runs for as long as doubles suffice. */
  cycle?: (x: Doubles) => void;
  /** Solves with −Qᵀ. */
  correct: LinearSolver;
  limits: Limits;
  /** Tried in turn. */
  provers: Prover[];
}

/** No pass asks for more, because a recurrence for the residual drifts from the true one. */
const DEEPEST_PASS = 1e-11;
/** Rounding keeps a vector of doubles from an imbalance much below this. */
const LEAST_IMBALANCE = 2e-15;
/** A pass aims this far below what is needed, to make another unlikely. */
const MARGIN = 0.25;
const MOST_PROOFS = 3;

const FAILURES: Record<Outcome, string> = {
  converged: 'reached the limit of its precision',
  stalled: 'stalled',
  diverged: 'diverged',
  breakdown: 'broke down',
  exhausted: 'ran out of iterations',
};

/** The weights to start from. */
export function startingVector({ generator, guess }: Goal): Doubles {
  const { space, size } = generator;
  if (guess) return space.copyDoubles(guess);
  const x = space.rawDoubles(size);
  fill(space, 1 / size, x);
  return x;
}

/** What a method hands back when it gives up at x. */
export function failed<Name extends string>(
  { generator, run }: Goal<Name>,
  x: Doubles,
  failure: string,
): Solution<Name> {
  return { ...solutionOf(run.method, estimateFrom(generator, x, Infinity)), failure };
}

function prove(
  { generator, run }: Goal,
  x: Doubles,
  times: Doubles,
  provers: Prover[],
): HittingBound | undefined {
  for (const { solve, limits } of provers) {
    const slope = searchHittingTimes(generator, x, times, solve, new Monitor(run, 'bound', limits));
    if (slope > 0) return { times, slope };
  }
  return undefined;
}

function isBetter(a: Estimate, b: Estimate): boolean {
  return a.errorBound === b.errorBound ? a.residual < b.residual : a.errorBound < b.errorBound;
}

export function better<T extends Estimate>(a: T, b: T | undefined): T {
  return b && !isBetter(a, b) ? b : a;
}

/** Repeats a cycle until the monitor stops it. It overwrites `spare`. */
function repeat(
  { generator }: Goal,
  cycle: (x: Doubles) => void,
  x: Doubles,
  spare: Doubles,
  monitor: Monitor,
): void {
  const residual = (): number => {
    generator.forward.apply(x, spare);
    return norm1(generator.space, spare) / norm1(generator.space, x);
  };
  for (let going = monitor.begin(residual()); going; going = monitor.proceed(residual())) cycle(x);
}

/** Corrects x, which it takes over, until the error bound meets the tolerance or progress ends. */
export function refine<Name extends string>(
  problem: Goal<Name>,
  engine: Engine,
  x: Doubles = startingVector(problem),
): Solution<Name> {
  const { generator, tolerance, reduction, run } = problem;
  const { space, size } = generator;
  const monitor = new Monitor(run, 'solve', engine.limits);
  const iterate = new Iterate(generator, x, reduction === undefined);
  const [times, step, saved] = vectors(space, size, 3);
  const first = iterate.residualNorm;
  const allowed = tolerance - outputError(size);
  /** The imbalance at which x is good enough to look for hitting times. */
  let provable = Math.min(Math.max(tolerance / size, 1e-9), ROUGH);
  const goal = reduction ?? Math.min(tolerance / size / iterate.imbalance, 0.5);
  let hitting: HittingBound | undefined;
  let proofs = 0;
  /** The best so far, of which `saved` has a copy. */
  let best = { bound: Infinity, residual: Infinity };

  for (let idle = 0; ;) {
    const unreduced = reduction !== undefined && !(iterate.residualNorm <= reduction * first);
    if (reduction ? !unreduced : !hitting && iterate.imbalance <= provable) {
      hitting = prove(problem, iterate.high, times, engine.provers);
      provable = 1e-4 * iterate.imbalance;
      proofs++;
    }
    const bound = hitting ? iterate.bound(hitting) : Infinity;
    if (bound <= allowed && !unreduced) {
      return solutionOf(
        run.method,
        estimateFrom(generator, x, bound),
        monitor.iterations,
        monitor.history,
      );
    }

    const residual = iterate.residualNorm;
    const gain =
      bound < Infinity
        ? bound / best.bound
        : best.bound < Infinity
          ? Infinity
          : residual / best.residual;
    if (gain < 1) {
      best = { bound, residual };
      scale(space, 1, iterate.high, saved);
    }
    idle = gain < 0.5 ? 0 : idle + (monitor.outcome === 'converged' ? 1 : 2);
    const hopeless = !hitting && (proofs === MOST_PROOFS || residual === 0);
    const abandoned = problem.impatient && monitor.outcome === 'stalled';
    if (idle >= 2 || hopeless || abandoned || monitor.remaining <= 0 || !(residual > 0)) break;

    const needed = bound < Infinity ? allowed / bound : provable / iterate.imbalance;
    const aim = reduction ? (reduction * first) / residual : Math.min(MARGIN * needed, MARGIN);
    const { cycle } = engine;
    if (cycle && iterate.imbalance > 2 * LEAST_IMBALANCE) {
      monitor.aim(Math.max(aim, LEAST_IMBALANCE / iterate.imbalance), residual / first, goal);
      iterate.replace((high) => repeat(problem, cycle, high, step, monitor));
      continue;
    }
    monitor.aim(Math.max(reduction ? MARGIN * aim : aim, DEEPEST_PASS), residual / first, goal);
    const length = norm1(space, iterate.residual);
    scale(space, 1 / length, iterate.residual, iterate.residual);
    fill(space, 0, step);
    engine.correct(iterate.residual, step, monitor);
    iterate.add(length, step);
  }

  const { iterations, history, outcome } = monitor;
  const failure =
    !hitting && proofs > 0
      ? 'found a small residual, but could not prove that the error is small too'
      : `${FAILURES[monitor.remaining > 0 ? outcome : 'exhausted']} after ${count(iterations)} iterations`;
  const estimate = estimateFrom(generator, saved, best.bound);
  return { ...solutionOf(run.method, estimate, iterations, history), failure };
}

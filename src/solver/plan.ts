// The cost model of `auto`: which methods to try, in what order, and why.
import type { NamedMethod, StationaryOptions } from '../analyses/stationary/options';
import type { Task } from '../analyses/stationary/problem';
import { Run } from '../base/run';
import { entryCount } from '../matrix/csr';
import { DetailedBalance } from './elimination/detailed-balance';
import { likelyState } from './elimination/likely-state';
import { type Keeping, type Plan, planBytes } from './elimination/plan';
import { sparsePlan } from './elimination/sparse-plan';
import type { Outline } from './survey';

export interface Attempt {
  method: NamedMethod;
  /** A sentence on why it is tried. */
  why?: string;
  options?: StationaryOptions;
  plan?: Plan;
  hasty?: boolean;
}

/** Up to this size, even dense elimination takes about as long as setting up anything else. */
const SMALL = 1000;
/** So many states are checked for detailed balance before all are. */
const SAMPLE = 256;
/**
 * Operations of elimination for each transition. Up to the first it is about as fast as a
 * multilevel solve, and surer. Up to the second it beats the methods that remain when that fails.
 */
const CHEAP = 15_000;
const BEARABLE = 500_000;
/** A Krylov method needs fewer iterations than this on a chain that mixes fast, or with near factors. */
const FEW_ITERATIONS = 30;
/** A mesh of two dimensions has a separator whose square is at most this multiple of its states. */
const FLAT = 8;
/** The vectors that are held beside the factors. */
const VECTORS = 20;

/** The operations that nested dissection would need on a mesh of two or three dimensions. */
function estimateFlops(size: number, separator: number): number {
  return Math.max(5 * size * separator, 2 * separator ** 3);
}

function limited({ options }: Task, most: number): StationaryOptions {
  return { maxIterations: Math.min(options.maxIterations ?? Infinity, most) };
}

function seemsReversible({ generator, tolerance, options }: Task): boolean {
  const run = new Run('reversible', options).quietly();
  return new DetailedBalance(generator).holds(SAMPLE, options.reduction ?? tolerance, run);
}

function planWithin({ generator, options }: Task, flops: number): Plan | undefined {
  return sparsePlan(generator, likelyState(generator), new Run('gth', options), flops);
}

/** Elimination, if its factors fit in memory, at least as short ones. */
function elimination(task: Task, plan: Plan | undefined): Attempt | undefined {
  const { space, size } = task.generator;
  if (!plan) return undefined;
  // The vectors come once the updates have gone.
  const beside = 8 * Math.max(VECTORS * size - plan.updateEntries, 0);
  const fits = (keeping: Keeping): boolean => planBytes(plan, keeping) + beside <= space.available;
  if (!fits('short')) return undefined;
  const why = `Elimination takes only ${plan.flops.toExponential(0)} operations`;
  if (fits('both')) return { method: 'gth', why: `${why}.`, plan };
  return {
    method: 'gmres',
    why: `${why}, but its factors fit only with six digits.`,
    options: { preconditioner: 'gth', restart: 4, ...limited(task, FEW_ITERATIONS) },
    plan,
  };
}

/** Each attempt is worked out only once those before it have failed. */
export function* attempts(task: Task, { expanding, separator }: Outline): Generator<Attempt, void> {
  const { size, outgoing } = task.generator;
  if (size <= SMALL) return yield { method: 'gth', why: 'That is few enough to eliminate.' };
  if (seemsReversible(task)) yield { method: 'reversible', why: 'It seems to be reversible.' };
  if (expanding) {
    const why = 'A few steps reach many of them, so it may mix fast.';
    yield { method: 'gauss-seidel', why, hasty: true };
    const options = { preconditioner: 'diagonal', ...limited(task, FEW_ITERATIONS) } as const;
    yield { method: 'bicgstab', options };
  }
  const entries = entryCount(outgoing);
  const hopeful = Math.min(estimateFlops(size, separator), size ** 3) <= CHEAP * entries;
  const flat = separator ** 2 <= FLAT * size;
  const plan = hopeful ? planWithin(task, (flat ? BEARABLE : CHEAP) * entries) : undefined;
  const cheap = plan && plan.flops <= CHEAP * entries ? elimination(task, plan) : undefined;
  if (cheap) yield cheap;
  // Where a hierarchy finds a flat mesh hard, elimination is faster at every size that fits.
  const hasty = flat && !cheap;
  const why = cheap ? undefined : 'Elimination would fill in too much to be the fastest.';
  yield { method: 'pairwise', why, hasty };
  const bearable = cheap
    ? undefined
    : elimination(task, plan ?? planWithin(task, BEARABLE * entries));
  if (bearable) yield bearable;
  if (hasty) yield { method: 'pairwise' };
  yield { method: 'bicgstab', options: { preconditioner: 'ilut' } };
  yield { method: 'aggregation' };
  if (!cheap && !bearable) yield { method: 'gth' };
}

// The planner behind `auto`: which methods to try, in what order, on what budget, and why.
import type { Plan } from '../base/in-turn';
import { Run } from '../base/run';
import { DetailedBalance } from './elimination/detailed-balance';
import { likelyState } from './elimination/likely-state';
import { type EliminationPlan, type Keeping, planBytes } from './elimination/plan';
import { sparsePlan } from './elimination/sparse-plan';
import type { Attempt } from './method';
import { SETTLING_COST } from './methods/pairwise';
import type { StoredRates } from './operators/stored';
import type { Setting } from './prepare';
import { estimateSeparator } from './survey';
import type { Tuning } from './tuning';

/** Up to this size, even dense elimination takes about as long as setting up anything else. */
export const SMALL = 1000;
/** So many states are checked for detailed balance before all are. */
const SAMPLE = 256;
/**
 * Operations of elimination for each transition. Up to the first it is about as fast as a
 * multilevel solve, and surer. Up to the second it beats the methods that remain when that fails.
 */
const CHEAP = 15_000;
const BEARABLE = 500_000;
/** Budgets, in products with the rates. */
const BRIEF = 60;
const HIERARCHY = 400;
const AMPLE = 100_000;
/** A chain with more states than this tries sweeps before a hierarchy. */
const LARGE = 50_000;
/** A mesh of two dimensions has a separator whose square is at most this multiple of its states. */
const FLAT = 8;
/** The vectors that are held beside the factors. */
const VECTORS = 20;

type Stored = Setting<StoredRates, Tuning>;

/** The operations that nested dissection would need on a mesh of two or three dimensions. */
function estimateFlops(size: number, separator: number): number {
  return Math.min(Math.max(5 * size * separator, 2 * separator ** 3), size ** 3);
}

function seemsReversible({ rates, tolerance, options }: Stored): boolean {
  const run = new Run('reversible', options).quietly();
  return new DetailedBalance(rates.source).holds(SAMPLE, options.reduction ?? tolerance, run);
}

function eliminationWithin({ rates, options }: Stored, flops: number): EliminationPlan | undefined {
  const root = rates.root ?? likelyState(rates.matrix());
  return sparsePlan(rates.matrix(), root, new Run('gth', options), flops);
}

/** Elimination, if its factors fit in memory, at least as short ones. */
function ifItFits(
  { rates }: Stored,
  elimination: EliminationPlan | undefined,
): Attempt | undefined {
  if (!elimination) return undefined;
  // The vectors come once the updates have gone.
  const beside = 8 * Math.max(VECTORS * rates.size - elimination.updateEntries, 0);
  const fits = (keeping: Keeping): boolean =>
    planBytes(elimination, keeping) + beside <= rates.space.available;
  const why = `Elimination takes only ${elimination.flops.toExponential(0)} operations`;
  if (fits('both')) return { method: 'gth', why: `${why}.`, elimination };
  if (rates.root !== undefined || !fits('short')) return undefined;
  return {
    method: 'gmres',
    why: `${why}, but its factors fit only with six digits.`,
    tuning: { preconditioner: 'gth', restart: 4 },
    budget: HIERARCHY,
    elimination,
  };
}

/** A stopped chain is harder on GMRES, which therefore gets stronger factors and a longer memory. */
const STOPPED_GMRES: Tuning = {
  preconditioner: 'ilut',
  dropTolerance: 1e-5,
  fill: 20,
  restart: 40,
};

/** One method for a stopped chain. */
export function* stoppedPlan(method: string): Plan<Attempt> {
  yield { method, tuning: method === 'gmres' ? STOPPED_GMRES : undefined };
}

export function* storedPlan(setting: Stored): Plan<Attempt> {
  const { size, entries, source, root } = setting.rates;
  const isStopped = root !== undefined;
  if (size <= SMALL) return void (yield { method: 'gth', why: 'That is few enough to eliminate.' });
  if (!isStopped && seemsReversible(setting))
    yield { method: 'reversible', why: 'It seems to be reversible.' };
  const width = estimateSeparator(source);
  const separator = width ?? size / 4;
  const isFlat = separator ** 2 <= FLAT * size;
  const why = 'A few steps reach many of them, so it may mix fast.';
  if (!width && !isStopped) yield { method: 'gauss-seidel', why, budget: BRIEF };
  if (size > LARGE && !isFlat) yield { method: 'swept', budget: HIERARCHY };

  const isHopeful = estimateFlops(size, separator) <= CHEAP * entries;
  const found = isHopeful
    ? eliminationWithin(setting, (isFlat ? BEARABLE : CHEAP) * entries)
    : undefined;
  const cheap = found && found.flops <= CHEAP * entries ? ifItFits(setting, found) : undefined;
  // No iteration does better than an elimination of a stopped chain that has run.
  if (cheap && (yield cheap) && isStopped) return;

  // Where a hierarchy finds a flat mesh hard, elimination is faster at every size that fits.
  const isTrial = isFlat && !cheap && !isStopped;
  yield {
    method: 'pairwise',
    why: cheap ? undefined : 'Elimination would fill in too much to be the fastest.',
    budget: isTrial ? SETTLING_COST - 1 : AMPLE,
  };
  if (isStopped) yield { method: 'bicgstab', budget: AMPLE };
  const bearable = cheap
    ? undefined
    : ifItFits(setting, found ?? eliminationWithin(setting, BEARABLE * entries));
  if (bearable && (yield bearable) && isStopped) return;
  if (isTrial) yield { method: 'pairwise', budget: AMPLE };
  if (isStopped) yield { method: 'gmres', tuning: STOPPED_GMRES, budget: AMPLE };
  else {
    yield { method: 'bicgstab', tuning: { preconditioner: 'ilut' }, budget: AMPLE };
    yield { method: 'aggregation', budget: AMPLE };
  }
  if (!cheap && !bearable) yield { method: 'gth' };
}

/** For a chain whose matrix is never formed. */
export function* structuredPlan(): Plan<Attempt<{ preconditioner?: 'multilevel' }>> {
  yield { method: 'bicgstab', budget: AMPLE };
  yield { method: 'bicgstab', tuning: { preconditioner: 'multilevel' }, budget: AMPLE };
  yield { method: 'multilevel' };
}

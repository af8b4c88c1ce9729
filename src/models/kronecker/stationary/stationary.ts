import { readGuess } from '../../../analyses/stationary/check-options';
import type { FoundLaw } from '../../../analyses/stationary/laws';
import { deliver } from '../../../analyses/stationary/result';
import { InputError } from '../../../base/errors';
import type { Plan } from '../../../base/in-turn';
import { count } from '../../../base/phrases';
import { DEFAULT_TOLERANCE, Run } from '../../../base/run';
import { readInitial } from '../../../chain/states';
import { threadsFor } from '../../../runtime/threads/count';
import { withWorkspace, type Workspace } from '../../../runtime/workspace';
import { bestLaw, certainLaw, type Law, lawBy } from '../../../solver/law';
import type { Attempt } from '../../../solver/method';
import { SMALL, structuredPlan } from '../../../solver/plan';
import { type Measures, measuresOf } from '../model/measures';
import { type CheckedModel, showSize } from '../model/read';
import { KroneckerRates } from '../product/generator';
import { ownInitial } from '../product/stored';
import { checkKroneckerOptions } from './check-options';
import { type Ending, findEnding } from './closed-class';
import { PARTITIONS_HINT, solveExpanded } from './expanded';
import { KRONECKER } from './methods';
import type { KroneckerOptions, KroneckerResult, KroneckerTuning, MethodUsed } from './options';

/** The vectors that BiCGSTAB and the proof of the bound hold at their peak. */
const VECTORS = 18;
/** `auto` stores no more transitions than these. */
const MOST_STORED = 50_000_000;
/** Sweeps carry news slowly through a component with more states, and the stored methods do better. */
const LONG_COMPONENT = 200;
/** Smaller partitions than this, on average, share too little for the Kronecker form to pay. */
const SHORT_PART = 64;

const STORED_MATRIX = { method: 'The stored matrix' };

function severalClasses(
  { layout }: CheckedModel,
  { state, stray = 0 }: Ending,
  hasInitial: boolean,
): InputError {
  const [a, b] = [stray, state].map((index) =>
    layout.components.showStates(layout.statesAt(index)),
  );
  const problem = `The chain has several closed classes${hasInitial ? ' that it can reach from `initial`' : ''}: the state ${a} never leads to the one that holds ${b}.`;
  const remedy = hasInitial
    ? "Start inside one of them, or use `method: 'auto'` on a chain of at most 50,000,000 transitions."
    : `Say where it starts with \`initial\`. ${PARTITIONS_HINT}`;
  return new InputError('SEVERAL_CLASSES', problem, remedy);
}

/** Chooses between the stored matrix and the Kronecker form, for which the planner has its own list. */
function* formPlan(
  { size, transitions, parts }: CheckedModel,
  mixesClasses: () => boolean,
): Plan<Attempt<KroneckerTuning>> {
  const fits = transitions <= MOST_STORED;
  const isLong = parts.some(({ sizes }) => sizes.some((states) => states > LONG_COMPONENT));
  const storeFirst = size <= SMALL || (fits && (isLong || size < SHORT_PART * parts.length));
  if (storeFirst) yield STORED_MATRIX;
  if (!(fits && mixesClasses())) yield* structuredPlan();
  if (fits && !storeFirst) yield STORED_MATRIX;
}

function solveIn(space: Workspace, model: CheckedModel, options: KroneckerOptions): Law {
  const { size } = model;
  const { method = 'auto', tolerance = DEFAULT_TOLERANCE } = options;
  const remedy = '`compactStationary` needs no full vector, and suits weakly coupled components.';
  space.require(8 * VECTORS * size, `A Kronecker chain of ${showSize(size)} states`, remedy);
  const initial =
    options.initial === undefined
      ? ownInitial(model)
      : readInitial({ size, states: undefined }, options.initial);
  const guess = readGuess(options.guess, size);
  const run = new Run(method, options);
  const loaded = space.lazy(() => {
    const rates = new KroneckerRates(space, model);
    const ending = findEnding(rates, initial, run);
    if (ending.support) rates.confine(ending.support);
    return { rates, ending };
  });
  const make = (attempt: Attempt<KroneckerTuning>): Law => {
    if (attempt === STORED_MATRIX)
      return solveExpanded(model, initial, { tolerance, options, guess });
    const { rates, ending } = loaded();
    if (ending.stray !== undefined) throw severalClasses(model, ending, initial !== undefined);
    if (ending.size === 1) return certainLaw(attempt.method, size, ending.state);
    return lawBy({ form: KRONECKER, rates, tolerance, options }, attempt, guess);
  };
  if (method !== 'auto') return make(method === 'gth' ? STORED_MATRIX : { method });
  const plan = formPlan(model, () => initial !== undefined && loaded().ending.stray !== undefined);
  return bestLaw(`The Kronecker chain has ${count(size)} states.`, plan, make);
}

/** The law of a Kronecker chain, whether or not it meets the tolerance. */
export function kroneckerLaw(model: CheckedModel, options: KroneckerOptions): FoundLaw {
  const threads = options.method === 'gth' ? 1 : threadsFor(options, model.transitions);
  return withWorkspace(
    options.backend,
    (space) => ({ ...solveIn(space, model, options), backend: space.backend }),
    threads,
  );
}

/** What `stationary` does with a Kronecker chain. */
export function solveStationary(model: CheckedModel, options: KroneckerOptions): KroneckerResult {
  checkKroneckerOptions(options, model.layout.components.sizes.length);
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const law = kroneckerLaw(model, options);
  return deliver<MethodUsed, Measures>(
    law,
    law.backend,
    tolerance,
    options,
    measuresOf(model, law.distribution),
  );
}

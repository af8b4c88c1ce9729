import { readGuess } from '../../../analyses/stationary/check-options';
import { type Solution, solutionOf } from '../../../analyses/stationary/problem';
import { deliver } from '../../../analyses/stationary/result';
import { ConvergenceError, InputError } from '../../../base/errors';
import { solveInTurn, type Turn } from '../../../base/in-turn';
import { count } from '../../../base/phrases';
import { DEFAULT_TOLERANCE, Run } from '../../../base/run';
import { readInitial } from '../../../chain/states';
import { threadsFor } from '../../../runtime/threads/count';
import { withWorkspace, type Workspace } from '../../../runtime/workspace';
import { measuresOf } from '../model/measures';
import { type CheckedModel, showSize } from '../model/read';
import { KroneckerGenerator } from '../product/generator';
import { ownInitial } from '../product/stored';
import { checkKroneckerOptions } from './check-options';
import { type Ending, findEnding } from './closed-class';
import { PARTITIONS_HINT, solveExpanded } from './expanded';
import { runMethod } from './methods';
import type {
  KroneckerOptions,
  KroneckerResult,
  MethodUsed,
  StructuredMethod,
  Tuning,
} from './options';

/** The vectors that BiCGSTAB and the proof of the bound hold at their peak. */
const VECTORS = 18;
/** Up to this size, elimination on the stored matrix is quickest. */
const SMALL = 1000;
/** `auto` stores no more transitions than these. */
const MOST_STORED = 50_000_000;
/** Sweeps carry news slowly through a component with more states, and the stored methods do better. */
const LONG_COMPONENT = 200;
/** Smaller partitions than this, on average, share too little for the Kronecker form to pay. */
const SHORT_PART = 64;

type Found = Solution<MethodUsed>;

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

/** A checked request, and the means to meet it. */
class Request {
  readonly tolerance: number;
  private readonly initial: Float64Array | undefined;
  private readonly guess: Float64Array | undefined;
  private readonly prepared: () => { generator: KroneckerGenerator; ending: Ending };

  constructor(
    space: Workspace,
    private readonly model: CheckedModel,
    private readonly options: KroneckerOptions,
  ) {
    const { size } = model;
    const remedy = '`compactStationary` needs no full vector, and suits weakly coupled components.';
    space.require(8 * VECTORS * size, `A Kronecker chain of ${showSize(size)} states`, remedy);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.initial =
      options.initial === undefined
        ? ownInitial(model)
        : readInitial({ size, states: undefined }, options.initial);
    this.guess = readGuess(options.guess, size);
    const run = new Run(options.method ?? 'auto', options);
    this.prepared = space.lazy(() => {
      const generator = new KroneckerGenerator(space, model);
      const ending = findEnding(generator, this.initial, run);
      if (ending.support) generator.confine(ending.support);
      return { generator, ending };
    });
  }

  solve(): Found {
    const { method = 'auto' } = this.options;
    if (method === 'auto') return this.solveAutomatically();
    return method === 'gth' ? solveExpanded(this.model, this.options) : this.solveBy(method);
  }

  private solveBy(method: StructuredMethod, tuning?: Tuning): Found {
    const { model, tolerance, guess } = this;
    const { generator, ending } = this.prepared();
    if (ending.stray !== undefined) throw severalClasses(model, ending, this.initial !== undefined);
    if (ending.size === 1) {
      const distribution = new Float64Array(model.size).fill(1, ending.state, ending.state + 1);
      return {
        ...solutionOf(method, { distribution, errorBound: 0, residual: 0 }),
        reason: 'A class of one state needs no solver.',
      };
    }
    const options = { ...this.options, ...tuning };
    const impatient = tuning !== undefined;
    return runMethod({
      generator,
      model,
      tolerance,
      guess,
      options,
      impatient,
      run: new Run(method, options),
    });
  }

  private *attempts(): Iterable<Turn<Found>> {
    const { model, options } = this;
    const { size, transitions, parts } = model;
    const expanded = {
      name: 'The stored matrix',
      solve: (): Found => solveExpanded(model, options),
    };
    const fits = transitions <= MOST_STORED;
    const isLong = parts.some(({ sizes }) => sizes.some((states) => states > LONG_COMPONENT));
    const storeFirst = size <= SMALL || (fits && (isLong || size < SHORT_PART * parts.length));
    if (storeFirst) yield expanded;
    const mixesClasses =
      this.initial !== undefined && fits && this.prepared().ending.stray !== undefined;
    if (!mixesClasses) {
      yield { name: 'bicgstab', solve: () => this.solveBy('bicgstab', {}) };
      yield {
        name: 'bicgstab with multilevel',
        solve: () => this.solveBy('bicgstab', { preconditioner: 'multilevel' }),
      };
      yield { name: 'multilevel', solve: () => this.solveBy('multilevel', {}) };
    }
    if (fits && !storeFirst) yield expanded;
  }

  /** Tries methods in turn, until one meets the tolerance. */
  private solveAutomatically(): Found {
    return solveInTurn(
      `The Kronecker chain has ${count(this.model.size)} states.`,
      this.attempts(),
    );
  }
}

/** What `stationary` does with a Kronecker chain. */
export function solveStationary(model: CheckedModel, options: KroneckerOptions): KroneckerResult {
  checkKroneckerOptions(options, model.layout.components.sizes.length);
  const threads = options.method === 'gth' ? 1 : threadsFor(options, model.transitions);
  const { solution, backend, tolerance } = withWorkspace(
    options.backend,
    (space) => {
      const request = new Request(space, model, options);
      return { solution: request.solve(), backend: space.backend, tolerance: request.tolerance };
    },
    threads,
  );
  const measures = measuresOf(model, solution.distribution);
  try {
    return { ...deliver(solution, backend, tolerance, options), ...measures };
  } catch (error) {
    if (error instanceof ConvergenceError) Object.assign(error.result, measures);
    throw error;
  }
}

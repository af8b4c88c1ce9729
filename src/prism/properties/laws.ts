// The stationary vector of each closed class of a model.
import { markPredecessors } from '../../../assembly/portable/graph';
import type { StationaryOptions } from '../../analyses/stationary/options';
import { stationary, stationaryByClass } from '../../analyses/stationary/stationary';
import { InputError, isTooLarge } from '../../base/errors';
import { Run } from '../../base/run';
import { SparseChain } from '../../chain/chain';
import { findClasses } from '../../chain/classify';
import { detailsOf } from '../../chain/details';
import { type ResidentCsr, submatrix } from '../../matrix/csr';
import { identityOrder } from '../../matrix/vector';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import type { Ints } from '../../runtime/arrays';
import { threadsToSolve } from '../../runtime/threads/count';
import { withWorkspace, type Workspace } from '../../runtime/workspace';
import { SweptGenerator } from '../../solver/operators/triangles';
import { refine, startingVector } from '../../solver/refine';
import type { Question } from './question';

export interface Law {
  states: Int32Array | number[];
  /** Entry k belongs to `states[k]`. */
  distribution: Float64Array;
  errorBound: number;
}

/**
 * A large model of many variables has a state space of many dimensions, which is quick to cross and
 * slow to coarsen. In the order of its values, sweeps mostly need fewer iterations than these.
 */
const WIDE = { states: 50_000, variables: 8, iterations: 120, patience: 40 };
/** Passes in order that look for the states which reach the root, before a search takes over. */
const PASSES = 6;

const allStates = (size: number): Int32Array => identityOrder(new Int32Array(size));

/** The states of the closed class, if there is only one. */
function onlyClass(chain: SparseChain): Int32Array | undefined {
  const { root } = detailsOf(chain);
  // To the JavaScript kernels every array is resident.
  const { rows, starts, columns } = chain.rates as ResidentCsr;
  if (root !== undefined) {
    const marks = new Int32Array(rows) as Ints;
    marks[root] = 1;
    for (let pass = 0, count = 1; pass < PASSES; pass++) {
      const [first, end] = pass % 2 === 0 ? [0, rows] : [rows - 1, -1];
      if ((count += markPredecessors(first, end, starts, columns, marks)) === rows)
        return allStates(rows);
    }
  }
  const { closed, statesOf } = findClasses(chain);
  return closed.length === 1 ? statesOf(closed[0]) : undefined;
}

/** The law of the only closed class by BiCGSTAB with symmetric Gauss–Seidel, if that is quick. */
export function sweptLaw(
  { chain, options }: Pick<Question, 'chain' | 'options'>,
  tolerance: number,
  guess?: Float64Array,
): Law | undefined {
  const states = onlyClass(chain);
  if (!states || states.length === 1) return undefined;
  let { rates } = chain;
  let start = guess ?? chain.initial;
  if (states.length < chain.size) {
    const local = new Int32Array(chain.size);
    states.forEach((state, k) => (local[state] = k));
    rates = submatrix(rates, states, local);
    start = guess && Float64Array.from(states, (state) => guess[state]);
  }
  const maxIterations = Math.min(options.maxIterations ?? Infinity, WIDE.iterations);
  const limits = { maxIterations, patience: WIDE.patience };
  const solveIn = (space: Workspace): Law | undefined => {
    const generator = new SweptGenerator(space, rates);
    const run = new Run('bicgstab', options);
    const goal = { generator, tolerance, guess: start, impatient: true, run };
    const x = startingVector(goal);
    // A model of failures stays near its initial state, far from the uniform vector.
    if (!guess) generator.spread(x);
    const engine = {
      correct: generator.solver(bicgstab, 'forward'),
      limits,
      provers: [{ solve: generator.solver(bicgstab, 'backward'), limits }],
    };
    const { distribution, errorBound, failure } = refine(goal, engine, x);
    return failure ? undefined : { states, distribution, errorBound };
  };
  try {
    return withWorkspace(options.backend, solveIn, threadsToSolve(options, chain.transitions));
  } catch (error) {
    if (isTooLarge(error)) return undefined;
    throw error;
  }
}

function solve(chain: SparseChain, options: StationaryOptions): Law[] {
  const { type, size, rates, diagonal } = chain;
  // Without a start, `stationary` refuses several classes at once. With one it skips their search.
  const bare = new SparseChain(type, rates, diagonal, {
    states: undefined,
    labels: new Map(),
    initial: undefined,
  });
  try {
    const { distribution, errorBound } = stationary(bare, options);
    if (!distribution.includes(0)) return [{ states: allStates(size), distribution, errorBound }];
    const { closed, statesOf } = findClasses(chain);
    const states = statesOf(closed[0]);
    return [
      {
        states,
        distribution: Float64Array.from(states, (state) => distribution[state]),
        errorBound,
      },
    ];
  } catch (error) {
    if (error instanceof InputError && error.code === 'SEVERAL_CLASSES')
      return stationaryByClass(bare, options);
    throw error;
  }
}

/** `earlier` are coarser answers to start from. */
export function findLaws(question: Question, tolerance: number, earlier?: Law[]): Law[] {
  const { chain, options } = question;
  const guess = earlier && new Float64Array(chain.size);
  if (guess)
    for (const { states, distribution } of earlier)
      states.forEach((state, k) => (guess[state] = distribution[k]));
  const variables = detailsOf(chain).valuations?.variables.length ?? 0;
  const isWide = chain.size >= WIDE.states && variables >= WIDE.variables;
  const law = isWide && sweptLaw(question, tolerance, guess);
  return law ? [law] : solve(chain, { ...options, tolerance, guess });
}

// Solves a network's Markov chain, and reads each station's behaviour from its distribution.
import type { StationaryResult } from '../../analyses/stationary/result';
import { stationary } from '../../analyses/stationary/stationary';
import { ConvergenceError, InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import type { SolverOptions } from '../../base/run';
import { automatonOf } from './automaton';
import { solveKronecker } from './kronecker-chain';
import {
  type Circuit,
  forEachRoute,
  meansOf,
  routeOf,
  type Solution,
  sumOf,
  type NetworkTask,
} from './model';
import { COUNTLESS, countStates, Placements } from './placements';
import { type Automata, findStrides, storedChain } from './stored-chain';

const CHAIN_TOLERANCE = 1e-10;
/** An approximation can do with a part that is solved so well. */
const GOOD_ENOUGH = 1e-7;
const MOST_STATES = { sparse: 5_000_000, kronecker: 20_000_000 };
/** Elimination finds even such small probabilities with a small relative error. */
export const RARE = 1e-30;

export type ChainForm = keyof typeof MOST_STATES;

/** For each station and each number of customers: a probability, and two flows in those states. */
export interface Traffic {
  marginals: Float64Array[];
  /** The rate at which services end. */
  completions: Float64Array[];
  /** The rate at which customers go to other stations. */
  departures: Float64Array[];
  /** Probabilities below this have too few correct digits to divide by. */
  floor: number;
}

export function showStates(states: number): string {
  return states < COUNTLESS ? count(states) : `over ${count(COUNTLESS)}`;
}

/** Refuses a chain that is past the limit. `subject` names it. */
export function checkStates(
  subject: string,
  states: number,
  form: ChainForm,
  remedy: string,
): void {
  if (states <= MOST_STATES[form]) return;
  const problem = `${subject} has ${showStates(states)} states, and the limit is ${count(MOST_STATES[form])}.`;
  throw new InputError('TOO_LARGE', problem, remedy);
}

function trafficOf(
  circuit: Circuit,
  automata: Automata,
  { distribution, method, errorBound }: StationaryResult<string>,
): Traffic {
  const { queues, routing } = circuit;
  const [marginals, completions, departures] = [0, 1, 2].map(() =>
    queues.map(({ limit }) => new Float64Array(limit + 1)),
  );
  const strides = new Int32Array(queues.length);
  let offset = 0;
  new Placements(circuit).forEach((counts) => {
    const part = distribution.subarray(offset, (offset += findStrides(automata, counts, strides)));
    const mass = sumOf(part);
    counts.forEach((n, i) => {
      marginals[i][n] += mass;
      if (n === 0) return;
      const { size, completions: rates } = automata[i][n];
      let [flow, open] = [0, 0];
      for (let s = 0; s < part.length; s++)
        flow += part[s] * rates[Math.floor(s / strides[i]) % size];
      forEachRoute(routing, i, (j, p) => j !== i && counts[j] < queues[j].limit && (open += p));
      completions[i][n] += flow;
      departures[i][n] += flow * open;
    });
  });
  return { marginals, completions, departures, floor: method === 'gth' ? RARE : 100 * errorBound };
}

function solveStored(
  circuit: Circuit,
  automata: Automata,
  options: SolverOptions,
  report: (share: number) => void,
): StationaryResult {
  // With two stations the chain is a ladder, which elimination solves in linear time.
  return stationary(storedChain(circuit, automata, report), {
    ...options,
    method: circuit.queues.length <= 2 ? 'gth' : 'auto',
  });
}

/** Solves a small network on the way to an approximation. `keepAlive` lets the caller cancel. */
export function solvePart(
  { options: { backend, threads, signal } }: NetworkTask,
  circuit: Circuit,
  keepAlive: () => void,
): Traffic {
  const automata = circuit.queues.map(automatonOf);
  const options = { backend, threads, signal, tolerance: CHAIN_TOLERANCE, onProgress: keepAlive };
  const { result, failure } = attempt(() => solveStored(circuit, automata, options, keepAlive));
  if (failure && !(result.errorBound <= GOOD_ENOUGH))
    throw new ConvergenceError(
      `A part of the network was not solved. ${failure.problem}`,
      'Try another `method`.',
      undefined,
    );
  return trafficOf(circuit, automata, result);
}

/** The best result of a solve, and its error if it missed the tolerance. */
function attempt(solve: () => StationaryResult<string>): {
  result: StationaryResult<string>;
  failure?: ConvergenceError;
} {
  try {
    return { result: solve() };
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    return { result: error.result as StationaryResult, failure: error };
  }
}

/** A customer who returns to the same station passes through it too. */
export function throughputOf(
  routing: Circuit['routing'],
  { completions, departures }: Traffic,
): Float64Array {
  return Float64Array.from(
    departures,
    (flows, i) => sumOf(flows) + routeOf(routing, i, i) * sumOf(completions[i]),
  );
}

export function solveChain({ model, options, run }: NetworkTask, form: ChainForm): Solution {
  checkStates(
    "The network's chain",
    countStates(model),
    form,
    "Use `method: 'auto'`, which approximates such a network.",
  );
  const automata = model.queues.map(automatonOf);
  const { tolerance = CHAIN_TOLERANCE, maxIterations, backend, threads, signal } = options;
  const onProgress: SolverOptions['onProgress'] = ({ phase, iteration, fraction }) =>
    run.report(phase, iteration, fraction);
  const passed = { tolerance, maxIterations, backend, threads, signal, onProgress };
  const { result, failure } = attempt(() =>
    form === 'kronecker'
      ? solveKronecker(model, automata, passed)
      : solveStored(model, automata, passed, (share) => run.report('setup', 0, share)),
  );
  const traffic = trafficOf(model, automata, result);
  const throughput = throughputOf(model.routing, traffic);
  return {
    ...meansOf(model.queues, traffic.marginals),
    throughput,
    exact: !failure,
    iterations: result.iterations,
    failure,
  };
}

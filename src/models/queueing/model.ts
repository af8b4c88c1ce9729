// A network once it is checked, and what a method finds out about it.
import { stationary } from '../../analyses/stationary/stationary';
import type { Run, SolverOptions } from '../../base/run';
import { dtmc } from '../../chain/build';
import type { Csr } from '../../matrix/csr';
import type { PhaseType } from './service';

export interface Queue {
  readonly service: PhaseType;
  /** At most `limit`. */
  readonly servers: number;
  /** The most customers that it can hold: its capacity, or the population if that is less. */
  readonly limit: number;
  /** For exponential service, the total rate with n customers, in place of the servers' own. */
  readonly speeds?: Float64Array;
  /** The probability that a customer who ends service with n present may go on, if it is not 1. */
  readonly passes?: Float64Array;
}

export interface Circuit {
  readonly population: number;
  readonly queues: readonly Queue[];
  readonly routing: Csr;
}

export interface Model extends Circuit {
  /** How often each station is visited when nothing blocks, with sum 1. */
  readonly visits: Float64Array;
  /** A station as messages show it, to open a sentence. */
  label(station: number): string;
}

export interface NetworkTask {
  readonly model: Model;
  readonly options: SolverOptions;
  readonly run: Run;
}

export interface Solution {
  throughput: Float64Array;
  queueLength: Float64Array;
  /** The mean number of busy servers. */
  busy: Float64Array;
  marginals?: Float64Array[];
  exact: boolean;
  iterations: number;
  /** What went wrong, if it missed its tolerance. */
  failure?: { problem: string; remedy: string };
}

/** The rate at which services would end with n customers, if they were exponential. */
export function speedOf({ speeds, servers, service }: Queue, n: number): number {
  return speeds ? speeds[n] : Math.min(n, servers) / service.mean;
}

/** True if only the mean of its service time can matter: it is exponential, or nobody waits. */
export const isMemoryless = ({ service, servers, limit }: Queue): boolean =>
  service.exits.length === 1 || servers === limit;

export const canBlock = ({ population }: Circuit, { limit }: Queue): boolean => limit < population;

export function forEachRoute(
  { starts, columns, values }: Csr,
  i: number,
  visit: (j: number, p: number) => void,
): void {
  for (let k = starts[i]; k < starts[i + 1]; k++) visit(columns[k], values[k]);
}

export function routeOf(routing: Csr, i: number, j: number): number {
  let found = 0;
  forEachRoute(routing, i, (to, p) => to === j && (found = p));
  return found;
}

/** The stationary vector of a routing matrix, whose rows need only be in proportion. */
export function visitsOf(
  { rows, starts, columns, values }: Csr,
  { backend }: SolverOptions,
): Float64Array {
  const chain = dtmc(
    { shape: [rows, rows], indptr: starts, indices: columns, data: values },
    { normalize: true },
  );
  return stationary(chain, { method: 'gth', backend }).distribution;
}

export const sumOf = (list: Float64Array): number => list.reduce((a, b) => a + b, 0);

/** The means that follow from each station's distribution. */
export function meansOf(
  queues: readonly Queue[],
  marginals: Float64Array[],
): Pick<Solution, 'queueLength' | 'busy' | 'marginals'> {
  const mean = (i: number, most: number): number =>
    marginals[i].reduce((sum, p, n) => sum + p * Math.min(n, most), 0);
  return {
    queueLength: Float64Array.from(queues, (_, i) => mean(i, Infinity)),
    busy: Float64Array.from(queues, ({ servers }, i) => mean(i, servers)),
    marginals,
  };
}

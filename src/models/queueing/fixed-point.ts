// What the two decompositions share: the iteration, and a part of the network on its own.
import { roundedUp } from '../../base/phrases';
import type { TripletList } from '../../matrix/assemble';
import { solvePart, type Traffic } from './exact';
import type { Queue, Solution, NetworkTask } from './model';
import { exponential } from './service';

const [TOLERANCE, MOST_ITERATIONS] = [1e-6, 200];

export type Estimate = Omit<Solution, 'iterations' | 'exact'>;

/** Repeats `improve` until the utilisations, and the lengths as shares of the population, have settled. */
export function iterate(
  { model, options, run }: NetworkTask,
  improve: (keepAlive: () => void) => Estimate,
): Omit<Solution, 'exact'> {
  const { tolerance = TOLERANCE, maxIterations = MOST_ITERATIONS } = options;
  let previous: Estimate | undefined;
  for (let iterations = 1, change = 1; ; iterations++) {
    const fraction = Math.min(Math.max(Math.log(change) / Math.log(tolerance), 0), 1) || 0;
    const estimate = improve(() => run.report('solve', iterations, fraction));
    const { busy, queueLength } = previous ?? {};
    if (busy && queueLength) {
      change = model.queues.reduce(
        (most, { servers }, i) =>
          Math.max(
            most,
            Math.abs(estimate.busy[i] - busy[i]) / servers,
            Math.abs(estimate.queueLength[i] - queueLength[i]) / model.population,
          ),
        0,
      );
      if (change <= tolerance) return { ...estimate, iterations };
    }
    if (iterations === maxIterations) {
      const problem = `After ${iterations} iterations of ${run.method} the results still change by ${roundedUp(change)}, and the tolerance is ${tolerance}.`;
      return {
        ...estimate,
        iterations,
        failure: {
          problem,
          remedy: 'Try a larger `maxIterations`, a looser `tolerance`, or another `method`.',
        },
      };
    }
    previous = estimate;
  }
}

/** A queue whose exponential service has a total rate for each number of customers. */
export function withSpeeds(speeds: Float64Array): Queue {
  return { service: exponential(1), servers: 1, limit: speeds.length - 1, speeds };
}

/** The numbers of customers around the likeliest whose probabilities are above `floor`. */
export function likelyRange(marginal: Float64Array, floor: number): [least: number, most: number] {
  let least = marginal.reduce((best, p, n) => (p > marginal[best] ? n : best), 0);
  let most = least;
  while (marginal[least - 1] > floor) least--;
  while (marginal[most + 1] > floor) most++;
  return [least, most];
}

/** Some stations, open to arrivals at a rate that depends on how many customers they hold. */
export interface OpenPart {
  readonly queues: readonly Queue[];
  /** The routing among them. The index past the last stands for the outside. */
  readonly routes: TripletList;
  /** They hold from `least` to `most` customers. */
  readonly least: number;
  readonly most: number;
  arrivals(n: number): number;
}

/**
 * Closes a part with a slack queue, which holds the customers who are outside, and solves it.
 * `holding[n]` is the probability that the part holds n.
 */
export function solveOpen(
  task: NetworkTask,
  part: OpenPart,
  keepAlive: () => void,
): Traffic & { holding: Float64Array } {
  const { least, most } = part;
  const slack = withSpeeds(
    new Float64Array(most - least + 1).map((_, outside) =>
      outside > 0 ? part.arrivals(most - outside) : 0,
    ),
  );
  const queues = [
    ...part.queues.map((queue) => ({
      ...queue,
      limit: Math.min(queue.limit, most),
      servers: Math.min(queue.servers, most),
    })),
    slack,
  ];
  const traffic = solvePart(
    task,
    { population: most, queues, routing: part.routes.toCsr(queues.length) },
    keepAlive,
  );
  const holding = new Float64Array(most + 1);
  holding.set(traffic.marginals[queues.length - 1].slice().reverse(), least);
  return { ...traffic, holding };
}

// Which networks have a product form, and their exact solution by convolution.
import { transpose } from '../../matrix/csr';
import { loadOf, productMarginals } from './convolution';
import {
  canBlock,
  forEachRoute,
  isMemoryless,
  meansOf,
  type Model,
  type Solution,
  sumOf,
  type NetworkTask,
} from './model';

/** Flows that agree so closely count as equal. */
const BALANCE = 1e-12;

/** True if as many customers go from any station to another as come back, when nothing blocks. */
function isReversible({ routing, visits }: Model): boolean {
  const back = transpose(routing);
  return visits.every((share, i) => {
    let [k, isBalanced] = [back.starts[i], back.starts[i + 1] === routing.starts[i + 1]];
    forEachRoute(routing, i, (j, p) => {
      isBalanced &&=
        back.columns[k] === j &&
        Math.abs(visits[j] * back.values[k++] - share * p) <= BALANCE * share * p;
    });
    return isBalanced;
  });
}

/** True if no customer can change stations: there are none, or every place is taken. */
export function isFrozen({ population, queues }: Model): boolean {
  return queues.reduce((places, { limit }) => places + limit, 0) === population;
}

/** Why the network has no product form, or nothing if it has one. */
export function obstacleToProductForm(model: Model): string | undefined {
  if (isFrozen(model)) return undefined;
  const { queues, label } = model;
  const phased = queues.findIndex((queue) => !isMemoryless(queue));
  if (phased >= 0) return `${label(phased)} has a queue, and service that is not exponential.`;
  const finite = queues.findIndex((queue) => canBlock(model, queue));
  return finite < 0 || isReversible(model)
    ? undefined
    : `${label(finite)} can be full, and the routing is not reversible.`;
}

/** Only a customer who returns to the same station gets through. */
export function solveFrozen({ queues, routing }: Model): Solution {
  const means = meansOf(
    queues,
    queues.map(({ limit }) => new Float64Array(limit + 1).fill(1, limit)),
  );
  const throughput = new Float64Array(queues.length);
  queues.forEach(({ service }, i) =>
    forEachRoute(
      routing,
      i,
      (j, p) => j === i && (throughput[i] = (p * means.busy[i]) / service.mean),
    ),
  );
  return { ...means, throughput, exact: true, iterations: 0 };
}

export function solveByConvolution(task: NetworkTask): Solution {
  const { model, run } = task;
  const { population, queues, routing, visits } = model;
  const loads = queues.map((queue, i) => loadOf(queue, visits[i]));
  const means = meansOf(
    queues,
    productMarginals(task, loads, population, (share) => run.report('solve', 0, share)),
  );
  const completions = means.busy.map((busy, i) => busy / queues[i].service.mean);
  const isFinite = queues.map((queue) => canBlock(model, queue));
  const throughput = new Float64Array(queues.length);
  queues.forEach(({ limit }, i) => {
    /** What a customer who ends service here sees: the network without that customer and that place. */
    let seen: Float64Array[] | undefined;
    const report = (share: number): void => run.report('solve', 1, (i + share) / queues.length);
    forEachRoute(routing, i, (j, p) => {
      if (j === i || !isFinite[j]) throughput[i] += p * completions[i];
      // The routing is reversible, so this flow equals the one back, which nothing blocks.
      else if (!isFinite[i]) throughput[i] += (completions[j] * p * visits[i]) / visits[j];
      else {
        seen ??= productMarginals(
          task,
          loads.map((load, h) => (h === i ? { ...load, limit: limit - 1 } : load)),
          population - 1,
          report,
        );
        throughput[i] += p * completions[i] * sumOf(seen[j].subarray(0, -1));
      }
    });
  });
  return { ...means, throughput, exact: true, iterations: 0 };
}

// Mean value analysis (Reiser and Lavenberg, 1980), in a form that does not subtract.
import { leaveOneOut } from './leave-one-out';
import type { Model, Solution, NetworkTask } from './model';

/** Some stations on their own: the time of a cycle per customer, 1 / throughput, for each population. */
type Pace = Float64Array;

const TINY = 2 ** -200;
const FLOOR = TINY * TINY;

/** Brings p[k] back into range, and keeps p[k]·TINY^depth[k] the same. */
function rescale(p: Float64Array, depth: Int32Array, k: number): void {
  for (; p[k] < FLOOR && p[k] > 0; depth[k]++) p[k] /= TINY;
  for (; p[k] > TINY && depth[k] > 0; depth[k]--) p[k] *= TINY;
}

/** The mean time that a customer needs at a station in each cycle. */
const demandOf = ({ visits, queues }: Model, i: number): number =>
  visits[i] * queues[i].service.mean;

/** The pace of stations that have one server, or one for every customer. */
function simplePace(model: Model, stations: readonly number[]): Pace {
  const { population, queues } = model;
  let delay = 0;
  const demands: number[] = [];
  for (const i of stations) {
    if (queues[i].servers === population) delay += demandOf(model, i);
    else demands.push(demandOf(model, i));
  }
  const [pace, lengths] = [new Float64Array(population + 1), new Float64Array(demands.length)];
  for (let n = 1; n <= population; n++) {
    let cycle = delay;
    for (let k = 0; k < demands.length; k++) cycle += lengths[k] = demands[k] * (1 + lengths[k]);
    pace[n] = cycle / n;
    for (let k = 0; k < demands.length; k++) lengths[k] /= pace[n];
  }
  return pace;
}

/**
 * Adds a station with several servers to others. The usual recursion finds the probability that it
 * is empty as 1 minus the rest, and loses all its digits. Here that comes from the pace of the others.
 */
function join(others: Pace, demand: number, servers: number): { pace: Pace; length: number } {
  const pace = new Float64Array(others.length);
  // The probability of k < servers customers is p[k]·TINY^depth[k], as one that is tiny may grow again.
  const [p, depth] = [new Float64Array(servers).fill(1, 0, 1), new Int32Array(servers)];
  const times = p.map((_, k) => demand / k);
  // The probability that all servers are busy, and its share of the mean length.
  let full = 0;
  let waiting = 0;
  for (let n = 1; n < pace.length; n++) {
    const last = depth[servers - 1] === 0 ? p[servers - 1] : 0;
    waiting = (demand / servers) * (waiting + full + servers * last);
    let total = (full = (demand / servers) * (full + last));
    const most = Math.min(n, servers - 1);
    for (let k = most; k > 0; k--) {
      p[k] = p[k - 1] * times[k];
      if ((depth[k] = depth[k - 1]) === 0) total += p[k];
    }
    p[0] *= others[n];
    pace[n] = total += depth[0] === 0 ? p[0] : 0;
    const rate = 1 / total;
    full *= rate;
    waiting *= rate;
    for (let k = 0; k <= most; k++) {
      if ((p[k] *= rate) < FLOOR || depth[k] > 0) rescale(p, depth, k);
    }
  }
  return {
    pace,
    length: p.reduce((sum, each, k) => (depth[k] === 0 ? sum + k * each : sum), waiting),
  };
}

function partition(
  { queues, population }: Model,
  stations: readonly number[],
): [simple: number[], several: number[]] {
  const isSimple = (i: number): boolean =>
    queues[i].servers === 1 || queues[i].servers === population;
  return [stations.filter(isSimple), stations.filter((i) => !isSimple(i))];
}

/** The pace of some stations, if they were exponential and without limits. */
export function paceOf(model: Model, stations: readonly number[]): Pace {
  const [simple, several] = partition(model, stations);
  return several.reduce(
    (others, i) => join(others, demandOf(model, i), model.queues[i].servers).pace,
    simplePace(model, simple),
  );
}

export function solveByMva({ model, run }: NetworkTask): Solution {
  const { population, queues, visits } = model;
  const [simple, several] = partition(
    model,
    queues.map((_, i) => i),
  );
  const queueLength = new Float64Array(queues.length);
  let pace = simplePace(model, simple);
  let done = 0;
  const add = (others: Pace, k: number): ReturnType<typeof join> => {
    run.report('solve', 0, done / several.length);
    return join(others, demandOf(model, several[k]), queues[several[k]].servers);
  };
  leaveOneOut(
    several.length,
    pace,
    (others, k) => add(others, k).pace,
    (others, k) => {
      ({ pace, length: queueLength[several[k]] } = add(others, k));
      done++;
    },
  );
  for (const i of simple) {
    const demand = demandOf(model, i);
    const waits = queues[i].servers < population;
    for (let n = waits ? 1 : population; n <= population; n++)
      queueLength[i] = (demand * (1 + queueLength[i])) / pace[n];
  }
  run.report('solve', 0, 1);
  const throughput = visits.map((share) => share / pace[population]);
  const busy = throughput.map((rate, i) => rate * queues[i].service.mean);
  return { throughput, queueLength, busy, exact: true, iterations: 0 };
}

// The convolution algorithm (Buzen, 1973), on weights that are scaled to be probabilities.
import type { Doubles } from '../../runtime/arrays';
import { withWorkspace, type Workspace } from '../../runtime/workspace';
import { leaveOneOut } from './leave-one-out';
import { type Queue, speedOf, sumOf, type NetworkTask } from './model';
import { type Load, NEGLIGIBLE, type Weights, weightsOf } from './weights';

/** The probabilities that some stations hold `from` customers and more. */
interface Holding {
  readonly from: number;
  readonly values: Doubles;
}

/** y ← y + the convolution of x with the geometric series that starts at `first`. */
function addGeometric(x: Doubles, first: number, ratio: number, y: Doubles): void {
  let [n, sum] = [0, 0];
  for (const end = Math.min(x.length, y.length); n < end; n++)
    y[n] += sum = ratio * sum + first * x[n];
  for (; n < y.length && sum > NEGLIGIBLE; n++) y[n] += sum *= ratio;
}

function convolve(
  space: Workspace,
  others: Holding,
  { from: least, values: weights, ratio }: Weights,
  population: number,
): Holding {
  const x = others.values;
  const from = others.from + least;
  const reach =
    x.length +
    weights.length -
    1 +
    (ratio > 0 ? Math.ceil(Math.log(NEGLIGIBLE) / Math.log(ratio)) : 0);
  const y = space.doubles(Math.max(Math.min(reach, population - from + 1), 0));
  const head = weights.length - (ratio > 0 ? 1 : 0);
  for (let k = 0; k < Math.min(head, y.length); k++) {
    const shifted = y.subarray(k);
    space.kernels.combine(
      0,
      Math.min(x.length, shifted.length),
      weights[k],
      x,
      1,
      shifted,
      shifted,
    );
  }
  if (ratio > 0) addGeometric(x, weights[head], ratio, y.subarray(head));
  let [first, end] = [0, y.length];
  while (first < end && y[first] < NEGLIGIBLE) first++;
  while (first < end && y[end - 1] < NEGLIGIBLE) end--;
  return { from: from + first, values: y.subarray(first, end) };
}

/** A station's distribution, when the others hold the rest. */
function marginalOf(
  others: Holding,
  { from, values, ratio }: Weights,
  limit: number,
  population: number,
): Float64Array {
  const marginal = new Float64Array(limit + 1);
  const last = Math.min(limit, population - others.from);
  for (let n = from, weight = 1; n <= last && weight > NEGLIGIBLE ** 2; n++) {
    weight = n - from < values.length ? values[n - from] : weight * ratio;
    const rest = population - n - others.from;
    if (rest < others.values.length) marginal[n] = weight * others.values[rest];
  }
  const total = sumOf(marginal);
  for (let n = from; n <= last; n++) marginal[n] /= total;
  return marginal;
}

export function loadOf(queue: Queue, visits: number): Load {
  const { limit, servers, speeds } = queue;
  return { visits, rate: (n) => speedOf(queue, n), steady: speeds ? limit : servers, limit };
}

/** The distribution of each station of a product form. `report` hears of the share that is done. */
export function productMarginals(
  { options }: NetworkTask,
  loads: readonly Load[],
  population: number,
  report: (share: number) => void,
): Float64Array[] {
  if (population === 0) return loads.map(({ limit }) => new Float64Array(limit + 1).fill(1, 0, 1));
  const weights = weightsOf(loads, population);
  const marginals: Float64Array[] = [];
  withWorkspace(options.backend, (space) =>
    leaveOneOut<Holding>(
      loads.length,
      { from: 0, values: space.doubles(1).fill(1) },
      (others, i) => (
        report(marginals.length / loads.length),
        convolve(space, others, weights[i], population)
      ),
      (others, i) => marginals.push(marginalOf(others, weights[i], loads[i].limit, population)),
      (work) => space.scope(work),
    ),
  );
  return marginals;
}

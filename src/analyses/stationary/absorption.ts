// The probability of ending in each closed class, as the stationary vector of a chain that starts
// afresh whenever it has ended. So every method and the error bound serve this question too.
import { accurateSum } from '../../../assembly/portable/exact';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import type { SparseChain } from '../../chain/chain';
import type { Classes } from '../../chain/classify';
import { TripletList } from '../../matrix/assemble';
import { reachable } from '../../matrix/components';
import type { Csr } from '../../matrix/csr';
import type { Solution } from './problem';

export interface Absorption {
  /** The closed classes that can be reached, and the probability of each. */
  parts: number[];
  weights: Float64Array;
  /** A bound on the 1-norm error of the weights. */
  errorBound: number;
  solution?: Solution;
}

/** The ends must hold this much of the stationary mass, or its error says little about them. */
const LEAST_MASS = 0.25;
/** Each retry slows the restarts by up to this factor. */
const DEEPEST_STEP = 1e-100;

interface Renewal {
  /** First one state for each end, then the fresh start, then the transient states. */
  rates: Csr;
  /** A bound on the relative perturbation of its rows, summed over them, in roundings. */
  roundings: number;
}

function renewalChain(
  { size, rates }: SparseChain,
  node: Int32Array,
  ends: number,
  initial: Float64Array,
): Renewal {
  const list = new TripletList();
  let nodes = ends + 1;
  /** How many rates of one row were added up because they lead to the same end. */
  let roundings = 0;
  for (let end = 0; end < ends; end++) list.add(end, ends, 1);
  for (let i = 0; i < size; i++) {
    if (initial[i] > 0) list.add(ends, node[i], initial[i]);
    if (initial[i] > 0 && node[i] < ends) roundings++;
    if (node[i] < ends) continue;
    nodes++;
    for (let k = rates.starts[i]; k < rates.starts[i + 1]; k++) {
      list.add(node[i], node[rates.columns[k]], rates.values[k]);
    }
    roundings += rates.starts[i + 1] - rates.starts[i];
  }
  const renewal = list.toCsr(nodes);
  return {
    rates: renewal,
    roundings: roundings - (renewal.starts[nodes] - renewal.starts[ends + 1]),
  };
}

/** Where the chain ends from `initial`. `solve` takes an irreducible chain and a tolerance. */
export function absorb(
  chain: SparseChain,
  classes: Classes,
  initial: Float64Array,
  tolerance: number,
  solve: (rates: Csr, tolerance: number) => Solution,
): Absorption {
  const reached = reachable(chain.rates, initial);
  const parts = classes.closed.filter((part) => reached[classes.statesOf(part)[0]]);
  const ends = parts.length;
  if (ends === 1) return { parts, weights: Float64Array.of(1), errorBound: 0 };

  const node = new Int32Array(chain.size).fill(-1);
  parts.forEach((part, end) => classes.statesOf(part).forEach((state) => (node[state] = end)));
  for (let i = 0, next = ends + 1; i < chain.size; i++)
    if (reached[i] && node[i] < 0) node[i] = next++;
  const { rates, roundings } = renewalChain(chain, node, ends, initial);

  // The ends restart at one common rate, so their masses are in the ratio of their probabilities.
  const slowest = rates.values.subarray(rates.starts[ends + 1]).reduce((a, b) => Math.min(a, b), 1);
  for (let restart = Math.max(slowest / 16, DEEPEST_STEP); ;) {
    rates.values.fill(restart, 0, ends);
    const solution = solve(rates, (tolerance * LEAST_MASS) / 2);
    const mass = accurateSum(0, ends, solution.distribution);
    restart *= Math.max(mass / 4, DEEPEST_STEP);
    if (mass < LEAST_MASS && restart > 0 && !solution.failure) continue;
    const weights = solution.distribution
      .slice(0, ends)
      .map((p) => (mass > 0 ? p / mass : 1 / ends));
    const merging = 1.01 * (roundings + 3) * UNIT_ROUNDOFF;
    const errorBound = mass > 0 ? (2 * solution.errorBound) / mass + merging : Infinity;
    return { parts, weights, errorBound, solution };
  }
}

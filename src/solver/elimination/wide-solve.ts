// Elimination of a stopped chain in numbers of unlimited range: slow, for when doubles underflow.
import { timesPowerOfTwo } from '../../base/rounding';
import type { Run } from '../../base/run';
import type { Csr } from '../../matrix/csr';
import type { Doubles } from '../../runtime/arrays';
import type { Side } from '../operators/rates';
import type { EliminationPlan } from './plan';
import { WideVector } from './wide-vector';

const PIVOTS_BETWEEN_REPORTS = 64;

/** For each state, where `values` keeps its links with states that are eliminated later. */
type Links = Map<number, number>[];

interface WideFactors {
  values: WideVector;
  exits: WideVector;
  /** The probabilities out of each state, and the rates into it. */
  out: Links;
  into: Links;
}

function eliminate(
  { rows, starts, columns, values: rates }: Csr,
  plan: EliminationPlan,
  run: Run,
): WideFactors {
  const values = new WideVector(2 * plan.entries);
  const exits = new WideVector(rows);
  const [out, into] = [0, 1].map((): Links => Array.from({ length: rows }, () => new Map()));
  let used = 0;
  const slotOf = (i: number, j: number): number => {
    const slot = out[i].get(j);
    if (slot !== undefined) return slot;
    out[i].set(j, used);
    into[j].set(i, used);
    return used++;
  };
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) values.set(slotOf(i, columns[k]), rates[k]);
  }
  plan.order.subarray(0, -1).forEach((k, done) => {
    const slots = [...out[k].values()];
    const row = new WideVector(slots.length);
    slots.forEach((slot, t) => row.set(t, values.digits[slot], values.exponents[slot]));
    row.normalise(exits, k);
    slots.forEach((slot, t) => values.set(slot, row.digits[t], row.exponents[t]));
    for (const j of out[k].keys()) into[j].delete(k);
    for (const [i, rate] of into[k]) {
      out[i].delete(k);
      for (const [j, share] of out[k])
        if (j !== i) values.addProduct(slotOf(i, j), values, rate, values, share);
    }
    if (done % PIVOTS_BETWEEN_REPORTS === 0) run.report('setup', 0, done / rows);
  });
  return { values, exits, out, into };
}

/** A stopped chain, whose root is eliminated last, and a right-hand side for the states of the whole. */
interface WideEquations {
  rates: { source: Csr; states: Int32Array };
  side: Side;
  source: Float64Array;
}

/** x ← the solution, not scaled. What is past the largest double becomes infinite. */
export function solveWide(
  equations: WideEquations,
  plan: EliminationPlan,
  x: Doubles,
  run: Run,
): void {
  const { rates, side, source } = equations;
  const size = rates.source.rows;
  const { values, exits, out, into } = eliminate(rates.source, plan, run);
  const backward = side === 'backward';
  const [first, second] = backward ? [into, out] : [out, into];
  const pivots = plan.order.slice(0, -1);
  const y = new WideVector(size);
  rates.states.forEach((state, i) => y.set(i, source[state]));
  for (const k of pivots) {
    if (y.digits[k] === 0) continue;
    if (backward) y.divide(k, exits, k);
    for (const [i, slot] of first[k]) y.addProduct(i, y, k, values, slot);
  }
  y.set(size - 1, 0);
  for (const k of pivots.reverse()) {
    for (const [j, slot] of second[k]) if (y.digits[j] > 0) y.addProduct(k, y, j, values, slot);
    if (!backward) y.divide(k, exits, k);
  }
  y.digits.forEach((digits, i) => {
    x[i] = digits && timesPowerOfTwo(digits, 256 * y.exponents[i]);
  });
}

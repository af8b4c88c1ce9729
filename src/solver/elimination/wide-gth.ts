// GTH row by row in numbers of unlimited range: slow, for the chains whose doubles underflow.
import { heapPop, heapPush } from '../../../assembly/portable/heap';
import type { Run } from '../../base/run';
import type { Csr } from '../../matrix/csr';
import type { Ints } from '../../runtime/arrays';
import { ROUNDINGS_A_ROW, ROUNDINGS_A_STEP } from './rounding';
import { WideVector } from './wide-vector';

/** Entries of one row of a factor. */
interface Line {
  states: Int32Array;
  values: WideVector;
}

const ROWS_BETWEEN_REPORTS = 64;

/** Moves the listed entries out of `row`. */
function takeLine(row: WideVector, list: number[]): Line {
  const values = new WideVector(list.length);
  list.forEach((state, k) => {
    values.set(k, row.digits[state], row.exponents[state]);
    row.digits[state] = 0;
  });
  return { states: Int32Array.from(list), values };
}

/** The rates from each state into earlier ones, and its exit rate to later ones. */
function factor(rates: Csr, order: Int32Array, run: Run): { lower: Line[]; exits: WideVector } {
  const size = rates.rows;
  const position = new Int32Array(size);
  order.forEach((state, k) => (position[state] = k));
  const [row, exits] = [new WideVector(size), new WideVector(size)];
  const heap = new Int32Array(size) as Ints;
  const lower: Line[] = [];
  const upper: Line[] = [];
  for (let i = 0; i < size; i++) {
    const earlier: number[] = [];
    const later: number[] = [];
    let waiting = 0;
    const reach = (j: number): void => {
      if (j < i) heapPush(heap, waiting++, j);
      else later.push(j);
    };
    for (let k = rates.starts[order[i]]; k < rates.starts[order[i] + 1]; k++) {
      reach(position[rates.columns[k]]);
      row.set(position[rates.columns[k]], rates.values[k]);
    }
    while (waiting > 0) {
      const pivot = heapPop(heap, waiting--);
      earlier.push(pivot);
      const { states, values } = upper[pivot];
      for (let k = 0; k < states.length; k++) {
        if (states[k] === i) continue;
        if (row.digits[states[k]] === 0) reach(states[k]);
        row.addProduct(states[k], row, pivot, values, k);
      }
    }
    lower.push(takeLine(row, earlier));
    upper.push(takeLine(row, later));
    if (i < size - 1) upper[i].values.normalise(exits, i);
    if (i % ROWS_BETWEEN_REPORTS === 0) run.report('setup', 0, i / size);
  }
  return { lower, exits };
}

/** x ← a multiple of the stationary vector. Returns the count of roundings that bounds its error. */
export function wideGth(rates: Csr, order: Int32Array, x: Float64Array, run: Run): number {
  const size = rates.rows;
  const { lower, exits } = factor(rates, order, run);
  const weights = new WideVector(size);
  weights.set(size - 1, 1);
  let roundings = 0;
  for (let i = size - 1; i >= 0; i--) {
    if (i < size - 1) weights.divide(i, exits, i);
    const { states, values } = lower[i];
    for (let k = 0; k < states.length; k++) weights.addProduct(states[k], weights, i, values, k);
    roundings += (ROUNDINGS_A_ROW + 1) * states.length + ROUNDINGS_A_STEP;
  }
  const aligned = new Float64Array(size);
  weights.align(aligned);
  for (let k = 0; k < size; k++) x[order[k]] = aligned[k];
  return roundings;
}

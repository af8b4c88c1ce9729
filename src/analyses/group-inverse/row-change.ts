// A new row of a chain: its checks, and what it does to the stationary vector and group inverse.
import { InputError } from '../../base/errors';
import { count, listed } from '../../base/phrases';
import type { ChainType } from '../../chain/chain';
import { readStateValues } from '../../chain/questions';
import { type Places, separateDiagonal, settleProbabilities, settleRates } from '../../chain/rows';
import { showState, type StateSpace } from '../../chain/states';
import type { DenseMatrix } from '../../matrix/dense';
import { readMatrix } from '../../matrix/input';
import { accurateSum, axpy, combine, dot, scale, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';

export interface Row {
  /** Zero in the state's own place. */
  rates: Float64Array;
  diagonal: number;
}

/** Checks a row by the rules of `dtmc` or `ctmc`. */
export function readRow(
  chain: StateSpace & { type: ChainType },
  state: number,
  row: ArrayLike<number>,
  normalize: boolean,
): Row {
  // As the one row of a matrix, it has its diagonal entry first.
  const swap = (j: number): number => (j === 0 ? state : j === state ? 0 : j);
  const given = readStateValues(chain, 'row', row, 'any');
  const places: Places = {
    source: () => `The new row of state ${showState(chain, state)}`,
    target: (j) => `column ${showState(chain, swap(j))}`,
    advice: () => '',
  };
  const rows = separateDiagonal(readMatrix([given.map((_, j) => given[swap(j)])]), places);
  if (chain.type === 'dtmc') settleProbabilities(rows, normalize, places);
  else settleRates(rows, places);
  const rates = new Float64Array(chain.size);
  rows.rates.columns.forEach((j, k) => (rates[swap(j)] = rows.rates.values[k]));
  return { rates, diagonal: rows.diagonal[0] };
}

/** Refuses a row that would make an irreducible chain reducible. No path into a state uses its row. */
export function checkStillIrreducible(
  chain: StateSpace,
  rates: DenseMatrix,
  state: number,
  row: Float64Array,
): void {
  if (rates.row(state).every((rate, j) => rate === 0 || row[j] > 0)) return;
  let unreached = Array.from(row.keys()).filter((j) => j !== state);
  const queue = [state];
  for (let head = 0; head < queue.length && unreached.length > 0; head++) {
    const from = head === 0 ? row : rates.row(queue[head]);
    unreached = unreached.filter((j) => from[j] === 0 || !queue.push(j));
  }
  if (unreached.length === 0) return;
  const lost = listed(unreached, 4, (j) => showState(chain, j));
  const problem = `With this row the chain would be reducible: state ${showState(chain, state)} could no longer reach ${count(unreached.length)} of the states (${lost}).`;
  const remedy = 'Nothing was changed. Keep a way to them, or add another way first.';
  throw new InputError('SEVERAL_CLASSES', problem, remedy);
}

/**
 * Updates G and π in place, after `change`, which sums to 0, is added to row i of Q (Benzi, 2004,
 * section 4). With w = change·G / (1 − change·G·eᵢ), the new vector is π + πᵢ·w, and X = G + G·eᵢ·w
 * is an inner inverse whose rows sum to 0, so that the new G is X − 1·π·X. `image` ← G·`probe`.
 */
export function applyChange(
  inverse: DenseMatrix,
  x: Doubles,
  i: number,
  change: Doubles,
  [probe, image]: readonly [Doubles, Doubles],
): void {
  const { space, rows: size, values, stride } = inverse;
  space.scope(() => {
    const [w, column, mean] = vectors(space, size, 3);
    inverse.applyTransposed(change, w);
    scale(space, 1 / (1 - w[i]), w, w);
    axpy(space, x[i], w, x);
    for (let j = 0; j < size; j++) {
      x[j] = Math.max(x[j], 0);
      column[j] = values[j * stride + i];
    }
    scale(space, 1 / accurateSum(space, x), x, x);
    inverse.applyTransposed(x, mean);
    combine(space, 1, mean, dot(space, x, column), w, mean);
    for (let j = 0; j < size; j++) {
      const row = inverse.row(j);
      space.kernels.addTwo(0, size, row, column[j], w, -1, mean, row);
      image[j] = dot(space, row, probe);
    }
  });
}

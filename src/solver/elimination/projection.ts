// The direct projection method (Benzi, 2004), a block of states at a time. The paper works on the
// columns of A = −Qᵀ. Here its null vectors are rows, and the rates are kept positive.
import { addBlockProduct, copyBlock, corner } from '../../matrix/blocks';
import type { Csr } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { fill, identityOrder, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';

export const BLOCK = 64;

/** Algorithm 2 sums what leaves a state, and Algorithm 1 subtracts what returns to it. */
export type PivotRule = 'sum' | 'difference';

/** The codes of `projectBlock`. */
export const RULES = { sum: 0, difference: 1 };

/** Hears what share of a job is done. */
export type Listener = (fraction: number) => void;

/** The states in their own order, but for `roots`, which come last. */
export function rootsLast(size: number, roots: readonly number[]): Int32Array {
  const isRoot = new Set(roots);
  const order = new Int32Array(size);
  order.set(identityOrder(order).filter((state) => !isRoot.has(state)));
  order.set(roots, size - roots.length);
  return order;
}

/** The rates among the states, taken in `order`. */
export function denseRates(space: Workspace, rates: Csr, order: Int32Array): DenseMatrix {
  const { rows, starts, columns, values } = rates;
  const position = new Int32Array(rows);
  order.forEach((state, k) => (position[state] = k));
  const dense = new DenseMatrix(space, rows);
  for (let i = 0; i < rows; i++) {
    const row = dense.row(position[i]);
    for (let k = starts[i], end = starts[i + 1]; k < end; k++)
      row[position[columns[k]]] = values[k];
  }
  return dense;
}

/** The null vectors, as rows, after one projection for each pivot. */
function project(rates: DenseMatrix, pivots: Doubles, rule: number, listen: Listener): DenseMatrix {
  const { space, rows: size, stride } = rates;
  const { kernels } = space;
  const z = new DenseMatrix(space, size);
  z.addIdentity(1);
  space.scope(() => {
    const side = Math.min(BLOCK, size);
    const [into, shares] = [new DenseMatrix(space, size, side), new DenseMatrix(space, size, side)];
    const inverse = new DenseMatrix(space, side);
    const [ones, onward, beyond, column] = vectors(space, size, 4);
    fill(space, 1, ones);
    for (let first = 0; first < pivots.length; first += BLOCK) {
      const end = Math.min(first + BLOCK, pivots.length);
      const [count, rest] = [end - first, size - first];
      const waiting = corner(z, first, 0);

      // The rate at which each waiting vector enters the block, and the block's own leave it.
      copyBlock(rest, count, corner(rates, first, first), into);
      addBlockProduct(space, [rest, first, count], waiting, corner(rates, 0, first), into);
      if (rule === RULES.sum) {
        kernels.dotRows(0, end, rates.values.subarray(end), stride, size - end, ones, onward);
        kernels.dotRows(0, count, waiting.values, stride, end, onward, beyond);
      }

      fill(space, 0, inverse.values);
      fill(space, 0, shares.values);
      const own = pivots.subarray(first);
      const small = [into.values, beyond, own, shares.values, inverse.values, column] as const;
      kernels.projectBlock(count, into.stride, rule, ...small);

      // Each waiting vector takes its shares of the block's vectors as they were.
      fill(space, 0, into.values.subarray(0, count * into.stride));
      addBlockProduct(space, [rest, count, count], into, inverse, shares);
      addBlockProduct(space, [rest, count, end], shares, waiting, waiting);
      listen(end / pivots.length);
    }
  });
  return z;
}

/**
 * The inverse factor Z and the pivots D of −Q = Z⁻¹·D·U. Every state must lead to the last, which
 * has no pivot. The last row of Z is a multiple of the stationary vector.
 */
export class Projection {
  readonly pivots: Doubles;
  /** Unit lower triangular and non-negative. */
  readonly z: DenseMatrix;

  /** `rates` has a zero diagonal. */
  constructor(
    readonly rates: DenseMatrix,
    listen: Listener,
    rule: PivotRule = 'sum',
  ) {
    const { space } = rates;
    const free = rates.rows - 1;
    this.pivots = space.rawDoubles(free);
    if (rule === 'difference') {
      for (let i = 0; i < free; i++)
        this.pivots[i] = space.kernels.norm1(0, rates.rows, rates.row(i));
    }
    this.z = project(rates, this.pivots, RULES[rule], listen);
  }

  /** y ← a solution of −y·Q = c, by projecting on one equation after another (the paper's section 4). */
  solve(c: Float64Array, y: Doubles): void {
    const { z, rates, pivots } = this;
    const { values, stride } = rates;
    fill(z.space, 0, y);
    for (let k = 0; k < pivots.length; k++) {
      let shortfall = c[k];
      for (let i = 0; i < k; i++) shortfall += y[i] * values[i * stride + k];
      z.space.kernels.combine(0, k + 1, shortfall / pivots[k], z.row(k), 1, y, y);
    }
  }

  /**
   * What each state gathers until it hits the last, at the rates in `gain`, which is overwritten.
   * This is the transpose of `solve`.
   */
  gathered(gain: Doubles): Float64Array {
    const { z, rates, pivots } = this;
    const { values, stride } = rates;
    const total = new Float64Array(z.rows);
    for (let k = pivots.length - 1; k >= 0; k--) {
      total[k] = z.space.kernels.dot(0, k + 1, z.row(k), gain) / pivots[k];
      for (let i = 0; i < k; i++) gain[i] += values[i * stride + k] * total[k];
    }
    return total;
  }
}

import type { SolverOptions } from '../../base/run';
import type { ChainType } from '../../chain/chain';
import { combine, copy } from '../../matrix/vector';
import type { Operator } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Law } from '../../solver/law';
import { inverseDiagonal, type ShiftableRates } from '../../solver/shifted/rates';

/** What the transient methods need of a chain. Arrays belong to the scope of the call. */
export interface Process extends ShiftableRates {
  readonly type: ChainType;
  /** About how many multiplications one product takes. */
  readonly entries: number;
  /** The most roundings that a term suffers in one product, those of `exit` included. */
  readonly terms: number;
  /** Pᵀ, for P = I + Q / rate. `rate` is 1 for a DTMC, and otherwise above every exit rate. */
  jumps(rate: number): Operator;
  /** The same chain, but with no way out of `targets`. */
  absorbing(targets: Int32Array): Process;
  /** The long-run distribution from `initial`, if that can be looked for. */
  limit?(initial: Float64Array, options: SolverOptions & { tolerance: number }): Law | undefined;
}

/** The part of a process that its products alone provide. */
type Products = Omit<
  Process,
  'jumps' | 'sweeps' | 'preconditioner' | 'strongest' | 'absorbing' | 'limit'
>;

/** The products with the rows of Q that belong to `targets` set to zero. */
function withoutExits(products: Products, targets: Int32Array): Products {
  const { space, size, type, entries, terms, forward } = products;
  const clear = (x: Doubles): Doubles => {
    for (const state of targets) x[state] = 0;
    return x;
  };
  const spare = space.rawDoubles(size);
  const spareLow = space.lazy(() => space.rawDoubles(size));
  const masked = (x: Doubles, out: Doubles): Doubles => (copy(space, x, out), clear(out));
  return {
    ...{ space, size, type, entries, terms },
    exit: clear(space.copyDoubles(products.exit)),
    forward: {
      size,
      apply: (x, y) => forward.apply(masked(x, spare), y),
      applyTransposed: (x, y) => (forward.applyTransposed(x, y), void clear(y)),
    },
    residual:
      products.residual &&
      ((high, low, r, ceiling) =>
        products.residual?.(masked(high, spare), masked(low, spareLow()), r, ceiling)),
  };
}

/** The process of a chain whose matrix is never formed. Its preconditioner is the diagonal. */
export function matrixFree(products: Products): Process {
  const { space, size, type, entries, terms, exit, forward } = products;
  return {
    ...{ space, size, type, entries, terms, exit, forward },
    residual: products.residual?.bind(products),
    jumps: (rate) => ({
      size,
      apply(x, y) {
        forward.apply(x, y);
        combine(space, 1, x, -1 / rate, y, y);
      },
      applyTransposed(x, y) {
        forward.applyTransposed(x, y);
        combine(space, 1, x, -1 / rate, y, y);
      },
    }),
    preconditioner(shift) {
      const inverse = inverseDiagonal(products, shift);
      return { solve: (r, z) => space.kernels.multiplyEach(0, size, inverse, r, z) };
    },
    strongest: 0,
    absorbing: (targets) => matrixFree(withoutExits(products, targets)),
  };
}

/** The time that one product takes, in units of one stored entry. */
export function productCost({ entries, size }: Products): number {
  return entries + 3 * size + 500;
}

/** A rate a little above every exit rate, so that a jump may stay put and nothing cancels. */
export function jumpRate({ type, exit }: Products): number {
  if (type === 'dtmc') return 1;
  let fastest = 1e-300;
  for (let i = 0; i < exit.length; i++) fastest = Math.max(fastest, exit[i]);
  return Math.min(1.02 * fastest, Number.MAX_VALUE);
}

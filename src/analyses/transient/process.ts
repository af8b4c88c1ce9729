import type { Run, SolverOptions } from '../../base/run';
import type { ChainType } from '../../chain/chain';
import { combine, copy } from '../../matrix/vector';
import type { Operator, Preconditioner } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Rates } from '../../solver/operators/rates';

/**
 * The s of a system (s·I − Qᵀ)·x = b, with a positive real part. If it is complex, b and x hold
 * their real parts and then their imaginary parts.
 */
export interface Shift {
  readonly real: number;
  readonly imaginary: number;
}

/** One step of a splitting method for such a system. Returns a bound on the new ‖b − A·x‖₁. */
export type Sweep = (shift: Shift, b: Doubles, x: Doubles) => number;

/** A stationary vector, and a proven bound on its error. */
export interface Limit {
  distribution: Float64Array;
  errorBound: number;
}

/** A generator Q, known by its action. A DTMC has Q = P − I. It need not be irreducible. */
export interface Flow extends Pick<Rates, 'space' | 'size' | 'exit' | 'forward'> {
  readonly type: ChainType;
  /** About how many multiplications one product takes. */
  readonly entries: number;
  /** The most roundings that a term suffers in one product, those of `exit` included. */
  readonly terms: number;
  /** Without it, implicit methods lose about qt·1e-16 to rounding, and count that as error. */
  readonly residual?: Rates['residual'];
}

/** What the transient methods need of a chain. Arrays belong to the scope of the call. */
export interface Process extends Flow {
  /** Pᵀ, for P = I + Q / rate. `rate` is 1 for a DTMC, and otherwise above every exit rate. */
  jumps(rate: number): Operator;
  /** A splitting method for the shifted systems, to be tried before BiCGSTAB. */
  sweeps?(): Sweep;
  /** For shift·I − Qᵀ. It costs and gains more as `strength` goes from 0 to `strongest`. */
  preconditioner(shift: number, strength: number, run: Run): Pick<Preconditioner, 'solve'>;
  readonly strongest: number;
  /** The same chain, but with no way out of `targets`. */
  absorbing(targets: Int32Array): Process;
  /** The long-run distribution from `initial`, if it can be found within the tolerance. */
  limit?(initial: Float64Array, options: SolverOptions): Limit | undefined;
}

/** The flow with the rows of Q that belong to `targets` set to zero. */
function withoutExits(flow: Flow, targets: Int32Array): Flow {
  const { space, size, type, entries, terms, forward } = flow;
  const clear = (x: Doubles): Doubles => {
    for (const state of targets) x[state] = 0;
    return x;
  };
  const spare = space.rawDoubles(size);
  const spareLow = space.lazy(() => space.rawDoubles(size));
  const masked = (x: Doubles, out: Doubles): Doubles => (copy(space, x, out), clear(out));
  return {
    ...{ space, size, type, entries, terms },
    exit: clear(space.copyDoubles(flow.exit)),
    forward: {
      size,
      apply: (x, y) => forward.apply(masked(x, spare), y),
      applyTransposed: (x, y) => (forward.applyTransposed(x, y), void clear(y)),
    },
    residual:
      flow.residual &&
      ((high, low, r, ceiling) =>
        flow.residual?.(masked(high, spare), masked(low, spareLow()), r, ceiling)),
  };
}

/** The process of a chain whose matrix is never formed. Its preconditioner is the diagonal. */
export function matrixFree(flow: Flow): Process {
  const { space, size, type, entries, terms, exit, forward } = flow;
  return {
    ...{ space, size, type, entries, terms, exit, forward },
    residual: flow.residual?.bind(flow),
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
      const inverse = inverseDiagonal(flow, shift);
      return { solve: (r, z) => space.kernels.multiplyEach(0, size, inverse, r, z) };
    },
    strongest: 0,
    absorbing: (targets) => matrixFree(withoutExits(flow, targets)),
  };
}

/** 1 / (shift + exit) */
export function inverseDiagonal({ space, size, exit }: Flow, shift: number): Doubles {
  const inverse = space.rawDoubles(size);
  for (let i = 0; i < size; i++) inverse[i] = 1 / (shift + exit[i]);
  return inverse;
}

/** The time that one product takes, in units of one stored entry. */
export function productCost({ entries, size }: Flow): number {
  return entries + 3 * size + 500;
}

/** A rate a little above every exit rate, so that a jump may stay put and nothing cancels. */
export function jumpRate({ type, exit }: Flow): number {
  if (type === 'dtmc') return 1;
  let fastest = 1e-300;
  for (let i = 0; i < exit.length; i++) fastest = Math.max(fastest, exit[i]);
  return Math.min(1.02 * fastest, Number.MAX_VALUE);
}

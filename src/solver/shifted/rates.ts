import type { Run } from '../../base/run';
import type { Preconditioner } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Rates } from '../operators/rates';

/**
 * The s of a system (s·I − Qᵀ)·x = b, with a positive real part. If it is complex, b and x hold
 * their real parts and then their imaginary parts.
 */
export interface Shift {
  readonly real: number;
  readonly imaginary: number;
}

/** One step of a splitting method for such a system. Returns a bound on the new ‖b − A·x‖₁. */
export type ShiftedSweep = (shift: Shift, b: Doubles, x: Doubles) => number;

/** Rates that need not be irreducible, with their helps for the shifted systems. */
export interface ShiftableRates extends Pick<Rates, 'space' | 'size' | 'exit' | 'forward'> {
  /** Without it, implicit methods lose about qt·1e-16 to rounding, and count that as error. */
  readonly residual?: (high: Doubles, low: Doubles, r: Doubles, ceiling: Doubles) => void;
  /** A splitting method for the shifted systems, to be tried before BiCGSTAB. */
  sweeps?(): ShiftedSweep;
  /** For shift·I − Qᵀ. It costs and gains more as `strength` goes from 0 to `strongest`. */
  preconditioner(shift: number, strength: number, run: Run): Pick<Preconditioner, 'solve'>;
  readonly strongest: number;
}

/** 1 / (shift + exit) */
export function inverseDiagonal(
  { space, size, exit }: Pick<Rates, 'space' | 'size' | 'exit'>,
  shift: number,
): Doubles {
  const inverse = space.rawDoubles(size);
  for (let i = 0; i < size; i++) inverse[i] = 1 / (shift + exit[i]);
  return inverse;
}

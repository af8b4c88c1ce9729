import type { Operator } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';

/** What the error bound needs of an irreducible generator Q, whether or not Q is stored. */
export interface Rates {
  readonly space: Workspace;
  readonly size: number;
  /** The total rate out of each state. */
  readonly exit: Doubles;
  /** −Qᵀ. The stationary vector spans its null space. */
  readonly forward: Operator;
  /**
   * r ← (high + low)·Q in twice the precision, and ceiling ≥ |r| of exact arithmetic but for one
   * last rounding.
   */
  residual(high: Doubles, low: Doubles, r: Doubles, ceiling: Doubles): void;
  /** out ≤ −Q·h of exact arithmetic, but for one last rounding: how fast h falls from each state. */
  descent(h: Doubles, out: Doubles): void;
}

import type { Doubles } from '../runtime/arrays';
import type { Workspace } from '../runtime/workspace';
import type { Monitor } from './monitor';

/** A square linear map, known only by its action. */
export interface Operator {
  readonly size: number;
  /** y ← A·x */
  apply(x: Doubles, y: Doubles): void;
  /** y ← Aᵀ·x */
  applyTransposed(x: Doubles, y: Doubles): void;
}

/** An approximate inverse M⁻¹ of an operator. `z` is never the same array as `r`. */
export interface Preconditioner {
  /** z ← M⁻¹·r */
  solve(r: Doubles, z: Doubles): void;
  /** z ← M⁻ᵀ·r */
  solveTransposed(r: Doubles, z: Doubles): void;
  /** `solve`, and then image ← A·z, where that is cheaper than asking the operator. */
  solveAndApply?: (r: Doubles, z: Doubles, image: Doubles) => void;
  solveAndApplyTransposed?: (r: Doubles, z: Doubles, image: Doubles) => void;
}

export interface System {
  readonly space: Workspace;
  readonly operator: Operator;
  readonly preconditioner: Preconditioner;
}

/** z ← M⁻¹·r, and image ← A·z */
export function precondition(
  { operator, preconditioner }: System,
  r: Doubles,
  z: Doubles,
  image: Doubles,
): void {
  if (preconditioner.solveAndApply) return preconditioner.solveAndApply(r, z, image);
  preconditioner.solve(r, z);
  operator.apply(z, image);
}

/**
 * Improves x towards A·x = b until the monitor says stop. x arrives as zeros, and b may be
 * overwritten. A may be singular if the system is consistent.
 */
export type LinearSolver = (b: Doubles, x: Doubles, monitor: Monitor) => void;

/** A Krylov method. It is preconditioned on the right, so that it reports residuals of A·x = b. */
export type KrylovMethod = (system: System, b: Doubles, x: Doubles, monitor: Monitor) => void;

export function transposedPreconditioner(preconditioner: Preconditioner): Preconditioner {
  return {
    solve: (r, z) => preconditioner.solveTransposed(r, z),
    solveTransposed: (r, z) => preconditioner.solve(r, z),
    solveAndApply: preconditioner.solveAndApplyTransposed,
    solveAndApplyTransposed: preconditioner.solveAndApply,
  };
}

export function transposedSystem({ space, operator, preconditioner }: System): System {
  return {
    space,
    operator: {
      size: operator.size,
      apply: (x, y) => operator.applyTransposed(x, y),
      applyTransposed: (x, y) => operator.apply(x, y),
    },
    preconditioner: transposedPreconditioner(preconditioner),
  };
}

/** Binds a method to a system. Its work vectors are freed after each solve. */
export function solverFor(method: KrylovMethod, system: System): LinearSolver {
  return (b, x, monitor) => system.space.scope(() => method(system, b, x, monitor));
}

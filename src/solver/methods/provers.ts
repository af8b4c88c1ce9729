// Solvers for the hitting times of the error bound. They need not be the method that was asked for.
import type { PreconditionerName } from '../../analyses/stationary/options';
import type { Problem } from '../../analyses/stationary/problem';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { type KrylovMethod, solverFor, type System, transposedSystem } from '../../numerics/system';
import type { Prover } from '../refine';
import { preconditioned } from './preconditioners';

const MOST_ITERATIONS = 5000;

/** A Krylov method on the transpose of a system for −Qᵀ. */
export function krylovProver(
  method: KrylovMethod,
  system: () => System,
  patience: number = 300,
): Prover {
  return {
    solve: (b, x, monitor) => solverFor(method, transposedSystem(system()))(b, x, monitor),
    limits: { maxIterations: MOST_ITERATIONS, patience },
  };
}

/** BiCGSTAB, with a preconditioner that is built only if it is needed. */
export function standbyProver(
  { generator, run }: Problem,
  preconditioner: PreconditionerName,
): Prover {
  return krylovProver(
    bicgstab,
    generator.space.lazy(() => preconditioned(generator, { preconditioner }, run)),
  );
}

/** A few cheap iterations, which are enough on a chain that mixes fast. */
export function quickProver(problem: Problem): Prover {
  return { ...standbyProver(problem, 'diagonal'), limits: { maxIterations: 20, patience: 20 } };
}

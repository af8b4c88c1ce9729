import { multiplyEach, vectors } from '../../matrix/vector';
import { bicg } from '../../numerics/krylov/bicg';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { cgs } from '../../numerics/krylov/cgs';
import { gmres } from '../../numerics/krylov/gmres';
import { qmr } from '../../numerics/krylov/qmr';
import type { Limits } from '../../numerics/monitor';
import { type KrylovMethod, type System, transposedSystem } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import { asProver, type Inverse, limitsOf, type Pace, type SharedMethod } from '../method';

const PACE: Pace = { maxIterations: 10_000, patience: 150, cost: 6 };
const PROOF_PATIENCE = 300;

/** W·A with the preconditioner K·W⁻¹, which stays 0 wherever the weights W are. */
function weighted({ space, operator, preconditioner }: System, weights: Doubles): System {
  const { size } = operator;
  const [spare, scales, mask] = vectors(space, size, 3);
  for (let i = 0; i < size; i++) if (weights[i] > 0) scales[i] = (mask[i] = 1) / weights[i];
  const times = (a: Doubles, x: Doubles, y: Doubles = x): Doubles => (
    multiplyEach(space, a, x, y),
    y
  );
  return {
    space,
    operator: {
      size,
      apply: (x, y) => (operator.apply(x, y), void times(weights, y)),
      applyTransposed: (x, y) => operator.applyTransposed(times(weights, x, spare), y),
    },
    preconditioner: {
      solve: (r, z) => (preconditioner.solve(times(scales, r, spare), z), void times(mask, z)),
      solveTransposed: (r, z) => (
        preconditioner.solveTransposed(times(mask, r, spare), z),
        void times(scales, z)
      ),
    },
  };
}

/** A Krylov method on a system for −Qᵀ, or on its transpose. */
export function krylovInverse(method: KrylovMethod, system: () => System, limits: Limits): Inverse {
  return {
    limits,
    correct(side, r, step, monitor, weights) {
      const own = side === 'forward' ? system() : transposedSystem(system());
      own.space.scope(() => {
        if (weights) multiplyEach(own.space, weights, r, r);
        method(weights ? weighted(own, weights) : own, r, step, monitor);
      });
    },
  };
}

type KrylovTuning = { preconditioner?: string; restart?: number };

function krylovMethod(
  summary: string,
  choose: (restart: number) => KrylovMethod,
  own: object = {},
): SharedMethod<KrylovTuning> {
  return {
    summary,
    tuning: { preconditioner: undefined, ...own },
    prepare(problem) {
      const system = problem.precondition();
      const inverse = krylovInverse(
        choose(problem.options.restart),
        () => system,
        limitsOf(problem, PACE),
      );
      return { inverse, provers: [asProver(inverse, PROOF_PATIENCE)] };
    },
  };
}

export const KRYLOV_METHODS = {
  gmres: { ...krylovMethod('restarted GMRES', gmres, { restart: 30 }), stopped: true },
  bicgstab: { ...krylovMethod('stabilised biconjugate gradients', () => bicgstab), stopped: true },
  cgs: krylovMethod('conjugate gradients squared', () => cgs),
  bicg: krylovMethod('biconjugate gradients', () => bicg),
  qmr: krylovMethod('quasi-minimal residuals', () => qmr),
};

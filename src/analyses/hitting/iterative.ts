// Krylov methods for a stopped chain, on equations scaled so that every state counts alike.
import { count } from '../../base/phrases';
import type { Run } from '../../base/run';
import { norm1, scale, vectors } from '../../matrix/vector';
import { type Limits, Monitor } from '../../numerics/monitor';
import {
  type KrylovMethod,
  type Preconditioner,
  solverFor,
  type System,
  transposedPreconditioner,
} from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Equations } from '../../solver/operators/stopped';
import { type Corrector, refine } from '../../solver/proofs/componentwise';
import type { Prepared } from './direct';

/** S⁻¹·M with the preconditioner K·S, where S = `weights` and `inverse` is 0 off the support. */
function weightedSystem(
  { space, size, matrix, support }: Equations,
  preconditioner: Preconditioner,
  weights: Doubles,
  inverse: Doubles,
): System {
  const { kernels } = space;
  const spare = space.rawDoubles(size);
  const mask = space.copyDoubles(new Float64Array(support));
  const times = (a: Doubles, x: Doubles, y: Doubles): Doubles => {
    kernels.multiplyEach(0, size, a, x, y);
    return y;
  };
  return {
    space,
    operator: {
      size,
      apply(x, y) {
        matrix.apply(x, y);
        times(inverse, y, y);
      },
      applyTransposed: (x, y) => matrix.applyTransposed(times(inverse, x, spare), y),
    },
    preconditioner: {
      solve(r, z) {
        preconditioner.solve(times(weights, r, spare), z);
        times(mask, z, z);
      },
      solveTransposed(r, z) {
        preconditioner.solveTransposed(times(mask, r, spare), z);
        times(weights, z, z);
      },
    },
  };
}

function corrector(
  equations: Equations,
  method: KrylovMethod,
  preconditioner: Preconditioner,
): Corrector {
  const { space, size } = equations;
  return (r, weights, step, monitor) =>
    space.scope(() => {
      const [inverse, b] = vectors(space, size, 2);
      for (let i = 0; i < size; i++) inverse[i] = weights[i] > 0 ? 1 / weights[i] : 0;
      space.kernels.multiplyEach(0, size, inverse, r, b);
      const length = norm1(space, b) || 1;
      scale(space, 1 / length, b, b);
      solverFor(method, weightedSystem(equations, preconditioner, weights, inverse))(
        b,
        step,
        monitor,
      );
      scale(space, length, step, step);
    });
}

/** `forward` approximates the inverse of Mᵀ. */
export function prepareIteration(
  method: KrylovMethod,
  forward: Preconditioner,
  limits: Limits,
  run: Run,
): Prepared {
  return (equations, tolerance) => {
    const preconditioner =
      equations.direction === 'forward' ? forward : transposedPreconditioner(forward);
    const monitor = new Monitor(run, 'solve', limits);
    const correct = corrector(equations, method, preconditioner);
    const { x, bound } = refine(equations, tolerance, correct, monitor);
    equations.rescale(x, -equations.exponent);
    const { iterations } = monitor;
    const cause = monitor.remaining > 0 ? 'stalled' : 'ran out of iterations';
    const failure =
      bound > tolerance ? `${cause} after ${count(iterations)} iterations` : undefined;
    return { x, bound, iterations, failure };
  };
}

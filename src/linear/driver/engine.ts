// Sets up one attempt, and runs it to a true residual.
import type { Run } from '../../base/run';
import { axpy, copy, fill, norm1, norm2 } from '../../matrix/vector';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { cg } from '../../numerics/krylov/cg';
import { cgls } from '../../numerics/krylov/cgls';
import { fgmres } from '../../numerics/krylov/fgmres';
import type { ForwardMethod } from '../../numerics/krylov/forward';
import { gmres } from '../../numerics/krylov/gmres';
import { repeat } from '../../numerics/krylov/repeat';
import type { Monitor } from '../../numerics/monitor';
import type { Doubles } from '../../runtime/arrays';
import { sparseLu } from '../lu';
import type { BuiltPreconditioner } from '../settings';
import type { LinearOptions } from './options';
import type { LinearAttempt } from './plan';
import { PRECONDITIONERS } from './preconditioners';
import { guarded, type LinearProblem } from './problem';

const RESTART = 30;
/** A pivot of LU below this share of its row is rounding. */
const NEGLIGIBLE_PIVOT = 1e-14;
/** A recurrence drifts from the true residual, so a pass aims a little lower than it must. */
const MARGIN = 0.9;
/** Another pass follows only if the last one cut the true residual to this share. */
const WORTH_REPEATING = 0.5;

export interface Engine {
  readonly iterate: ForwardMethod;
  readonly inverse: BuiltPreconditioner;
}

function iterationFor({ method }: LinearAttempt, restart: number): ForwardMethod {
  // GMRES and BiCGSTAB never ask for a transpose.
  const krylov = {
    cg,
    'least-squares': cgls,
    fgmres: fgmres(restart),
    gmres: gmres(restart) as ForwardMethod,
    bicgstab: bicgstab as ForwardMethod,
  };
  return method in krylov ? krylov[method as keyof typeof krylov] : repeat;
}

function inverseFor(
  { method, preconditioner }: LinearAttempt,
  problem: LinearProblem,
  options: LinearOptions,
  run: Run,
): BuiltPreconditioner {
  const { space, matrix, symmetric, operator } = problem;
  if (typeof preconditioner === 'function')
    return { solve: guarded('`preconditioner`', preconditioner, operator.size) };
  if (!matrix) return { solve: (r, z) => copy(space, r, z) };
  if (method === 'lu') return { solve: sparseLu(matrix, NEGLIGIBLE_PIVOT, run) };
  if (method === 'least-squares')
    return { solve: (r, z) => (symmetric ? matrix : matrix.transposed()).apply(r, z) };
  return PRECONDITIONERS[preconditioner].build(matrix, {
    ...options,
    run,
    symmetric,
    balanced: method === 'cg',
  });
}

export function setUp(
  attempt: LinearAttempt,
  problem: LinearProblem,
  options: LinearOptions,
  run: Run,
): Engine {
  run.report('setup', 0, 0);
  return {
    iterate: iterationFor(attempt, options.restart ?? RESTART),
    inverse: inverseFor(attempt, problem, options, run),
  };
}

/**
 * Improves x in passes, each from the true residual, and returns that residual relative to b. A
 * pass that makes matters worse is not kept.
 */
export function refine(
  { iterate, inverse }: Engine,
  problem: LinearProblem,
  b: Doubles,
  x: Doubles,
  tolerance: number,
  monitor: Monitor,
): number {
  const { space, operator } = problem;
  return space.scope(() => {
    const [r, next] = [space.rawDoubles(b.length), space.rawDoubles(b.length)];
    const length = norm2(space, b);
    const residualAt = (point: Doubles): number => {
      problem.residual(b, point, r);
      return norm2(space, r) / length;
    };
    copy(space, b, r);
    let residual = norm1(space, x) === 0 ? 1 : residualAt(x);
    for (let going = true; going && residual > tolerance;) {
      monitor.aim((MARGIN * tolerance) / residual, residual, tolerance);
      fill(space, 0, next);
      space.scope(() => iterate({ space, operator, preconditioner: inverse }, r, next, monitor));
      axpy(space, 1, x, next);
      const reached = residualAt(next);
      if (!(reached < residual)) break;
      copy(space, next, x);
      going =
        reached < WORTH_REPEATING * residual &&
        ['converged', 'breakdown'].includes(monitor.outcome);
      residual = reached;
    }
    return residual;
  });
}

import type { PreconditionerName, Tuning } from '../../analyses/stationary/options';
import type { Run } from '../../base/run';
import { SplitMatrix } from '../../matrix/split-matrix';
import { constant, scale } from '../../matrix/vector';
import { ilu0, ilut } from '../../numerics/preconditioners/ilu';
import { diagonal, identity, sorSweep } from '../../numerics/preconditioners/splitting';
import { type Preconditioner, type System, transposedPreconditioner } from '../../numerics/system';
import { ainv } from '../elimination/approximate-inverse';
import { GthFactors } from '../elimination/factors';
import { likelyState } from '../elimination/likely-state';
import type { Plan } from '../elimination/plan';
import { withLikelyRoot } from '../elimination/root';
import { sparsePlan } from '../elimination/sparse-plan';
import { settledHierarchy } from '../multilevel/pairwise/settle';
import type { StoredRates } from '../operators/stored';

/** Builds a preconditioner of −Qᵀ. */
type Builder = (generator: StoredRates, tuning: Tuning, run: Run, plan?: Plan) => Preconditioner;

/**
 * The share by which the diagonal is raised before it is factored. A factorisation that happened
 * to be complete would otherwise be singular, like Q itself.
 */
const SHIFT = 2 ** -40;

/** −Q, shifted. Its rows dominate, so a threshold on a row drops improbable transitions. */
function shifted({ space, size, exit, outgoing }: StoredRates): SplitMatrix {
  const raised = space.rawDoubles(size);
  scale(space, 1 + SHIFT, exit, raised);
  return new SplitMatrix(space, raised, outgoing);
}

function threshold(pivoting: number): Builder {
  return (generator, { dropTolerance = 1e-4, fill = 10 }, run) =>
    transposedPreconditioner(ilut(shifted(generator), { dropTolerance, fill, pivoting }, run));
}

function shortFactors(
  generator: StoredRates,
  _: Tuning,
  run: Run,
  first: Plan = sparsePlan(generator, likelyState(generator), run),
): Preconditioner {
  const x = generator.space.rawDoubles(generator.size);
  return withLikelyRoot(generator, first, x, run, (plan) => {
    const factors = new GthFactors(generator, plan, run, 'short');
    factors.stationary(x);
    return factors;
  });
}

export const PRECONDITIONERS: Record<PreconditionerName, Builder> = {
  none: ({ forward }) => identity(forward),
  diagonal: ({ forward }) => diagonal(forward),
  sor: ({ forward }, { relaxation = 1 }) => sorSweep(forward, relaxation),
  ilu0: (generator) => transposedPreconditioner(ilu0(shifted(generator))),
  ilut: threshold(0),
  ilutp: threshold(0.5),
  ainv: (generator, { dropTolerance = 0.05, fill = 10 }, run) =>
    transposedPreconditioner(ainv(shifted(generator), { dropTolerance, fill }, run)),
  pairwise: (generator, _, run) =>
    settledHierarchy(generator, constant(generator.space, generator.size, 1), run),
  gth: shortFactors,
};

/** −Qᵀ with the preconditioner that `tuning` asks for. */
export function preconditioned(
  generator: StoredRates,
  tuning: Tuning,
  run: Run,
  plan?: Plan,
): System {
  const preconditioner = PRECONDITIONERS[tuning.preconditioner ?? 'ilu0'](
    generator,
    tuning,
    run,
    plan,
  );
  return { space: generator.space, operator: generator.forward, preconditioner };
}

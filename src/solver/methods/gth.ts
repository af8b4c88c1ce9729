import {
  type Method,
  type Problem,
  type Solution,
  solutionOf,
} from '../../analyses/stationary/problem';
import { gmres } from '../../numerics/krylov/gmres';
import { solverFor } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { GthFactors } from '../elimination/factors';
import { gth, type Kept } from '../elimination/gth';
import { Iterate } from '../iterate';
import type { StoredRates } from '../operators/stored';
import { estimateFrom, outputError } from '../proofs/estimate';
import { leastSlope } from '../proofs/hitting-bound';
import { better, refine } from '../refine';
import { krylovProver } from './provers';

/** With exact factors, more steps than these do not help. */
const REFINEMENT = { maxIterations: 20, patience: 4 };

/** The bound from the residual of x, and the hitting times that the factors gave. */
function residualBound(generator: StoredRates, x: Doubles, { factors, times }: Kept): number {
  const slope = leastSlope(
    generator,
    times,
    factors.root,
    generator.space.rawDoubles(generator.size),
  );
  return new Iterate(generator, x).bound({ times, slope });
}

/** Refinement with the factors, for a tolerance that neither bound meets at once. */
function polish(problem: Problem, preconditioner: GthFactors, x: Doubles): Solution {
  const { space, forward } = problem.generator;
  const system = { space, operator: forward, preconditioner };
  const method = gmres(REFINEMENT.patience);
  const prover = { ...krylovProver(method, () => system), limits: REFINEMENT };
  return refine(
    problem,
    { correct: solverFor(method, system), limits: REFINEMENT, provers: [prover] },
    x,
  );
}

export const gthMethod: Method = {
  summary: 'elimination without subtraction, accurate even for rare states',
  tuning: [],
  anyOrder: true,
  solve(problem) {
    const { generator, tolerance, run } = problem;
    const { space, size } = generator;
    const x = space.rawDoubles(size);
    const { bound, kept } = gth(generator, x, run, problem.plan, tolerance - outputError(size));
    const sharper = kept
      ? Math.min(
          bound,
          space.scope(() => residualBound(generator, x, kept)),
        )
      : bound;
    const direct = solutionOf('gth', estimateFrom(generator, x, sharper));
    if (direct.errorBound <= tolerance) return direct;
    const best = better(direct, kept && polish(problem, kept.factors, x));
    return {
      ...best,
      failure: best.errorBound > tolerance ? 'could not prove so small an error' : undefined,
    };
  },
};

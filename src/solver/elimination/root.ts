import type { Run } from '../../base/run';
import { argmax } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { RateMatrix } from '../operators/rate-matrix';
import type { EliminationPlan } from './plan';
import { sparsePlan } from './sparse-plan';

/** A root may be this much rarer than the likeliest state. */
const RAREST = 1e-4;
/** Where x overflows, its largest entry is only a step towards the likeliest state. */
const MOST_TRIES = 4;

/**
 * Factors that are fit to precondition. A solve magnifies the rounding of its right-hand side by
 * the time to hit the root, so a rare root is exchanged. `factor` puts the stationary vector in x.
 */
export function withLikelyRoot<T>(
  generator: RateMatrix,
  plan: EliminationPlan,
  x: Doubles,
  run: Run,
  factor: (plan: EliminationPlan) => T,
): T {
  const region = generator.space.region();
  for (let tries = 1; ; tries++) {
    const factors = region.refill(() => factor(plan));
    const likeliest = argmax(x);
    if (x[plan.order[x.length - 1]] >= RAREST * x[likeliest] || tries === MOST_TRIES)
      return factors;
    region.refill(() => undefined);
    plan = sparsePlan(generator, likeliest, run);
  }
}

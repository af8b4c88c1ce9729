// The classical iterations. Each is run on the equation for the correction, which gives the same
// iterates as running it on x, and lets x be held in twice the precision.
import { argmax } from '../../matrix/vector';
import { diagonal, multiple } from '../../numerics/preconditioners/splitting';
import { relaxationSolver, richardson, type Smoother, sweeping } from '../../numerics/relaxation';
import type { Preconditioner } from '../../numerics/system';
import { type Inverse, limitsOf, type Pace, type Problem, type SharedMethod } from '../method';
import type { Rates } from '../operators/rates';

const PACE: Pace = { maxIterations: 100_000, patience: 3000, cost: 1.5 };
/** The uniformised chain stays put at least once in this many steps, so it has no period. */
const LAZINESS = 16;
/** Only a weight below 1 is sure to converge on every chain. */
export const JOR_WEIGHT = 0.75;
export const SOR_WEIGHT = 0.95;

type Splittable = Pick<Rates, 'space' | 'size' | 'exit' | 'forward'>;

/** The M of the power method: the uniformisation rate. */
export function powerSplitting({ space, exit }: Splittable): Preconditioner {
  return multiple(space, (1 - 1 / LAZINESS) / exit[argmax(exit)]);
}

/** Repeats a relaxation for −Qᵀ. */
export function relaxationInverse(problem: Problem<Rates, object>, smoother: Smoother): Inverse {
  const { space, size, forward } = problem.rates;
  const matrix = { space, size, apply: forward.apply };
  return {
    limits: limitsOf(problem, PACE),
    correct: (_, r, step, monitor) =>
      space.scope(() =>
        relaxationSolver(matrix, smoother, space.rawDoubles(size))(r, step, monitor),
      ),
  };
}

type Weighted = { relaxation?: number };

function relaxationMethod(
  summary: string,
  tuning: Weighted,
  smoother: (rates: Rates, omega: number) => Smoother,
): SharedMethod<Weighted> {
  return {
    summary,
    tuning,
    prepare: (problem) => ({
      inverse: relaxationInverse(problem, smoother(problem.rates, problem.options.relaxation)),
    }),
  };
}

export const RELAXATION_METHODS = {
  power: relaxationMethod('the power method on the uniformised chain', {}, (rates) =>
    richardson(rates.space, rates.forward, powerSplitting(rates)),
  ),
  jor: relaxationMethod(
    'weighted Jacobi',
    { relaxation: JOR_WEIGHT },
    ({ space, forward, exit }, omega) => richardson(space, forward, diagonal(space, exit, omega)),
  ),
  'gauss-seidel': relaxationMethod('Gauss–Seidel', {}, ({ sweep }) =>
    sweeping(sweep, { omega: 1 }),
  ),
  sor: relaxationMethod(
    'successive over-relaxation',
    { relaxation: SOR_WEIGHT },
    ({ sweep }, omega) => sweeping(sweep, { omega }),
  ),
};

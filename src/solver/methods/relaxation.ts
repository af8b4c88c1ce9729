// The classical iterations. Each is run on the equation for the correction, which gives the same
// iterates as running it on x, and lets x be held in twice the precision.
import type { Tuning } from '../../analyses/stationary/options';
import type { Method, Problem, Solution } from '../../analyses/stationary/problem';
import { argmax } from '../../matrix/vector';
import {
  jacobi,
  relaxationSolver,
  richardson,
  type Smoother,
  sor,
} from '../../numerics/relaxation';
import { stagedSweeps } from '../../numerics/staged-sweeps';
import type { Doubles } from '../../runtime/arrays';
import type { StoredRates } from '../operators/stored';
import { refine } from '../refine';
import { quickProver, standbyProver } from './provers';

/** The uniformised chain stays put at least once in this many steps, so it has no period. */
const LAZINESS = 16;
/** Sweeps that leave more of the residual than this are slower than a Krylov method. */
const PACE = 0.6;

function relaxationMethod(
  summary: string,
  tuning: (keyof Tuning)[],
  smoother: (generator: StoredRates, tuning: Tuning, spare: Doubles) => Smoother,
): Method {
  return {
    summary,
    tuning,
    solve(problem) {
      const { generator, options } = problem;
      const spare = generator.space.rawDoubles(generator.size);
      return refine(problem, {
        correct: relaxationSolver(generator.forward, smoother(generator, options, spare), spare),
        limits: { maxIterations: options.maxIterations ?? 100_000, patience: 20_000 },
        provers: [
          quickProver(problem),
          standbyProver(problem, 'pairwise'),
          standbyProver(problem, 'ilut'),
        ],
      });
    },
  };
}

export const powerMethod = relaxationMethod(
  'the power method on the uniformised chain',
  [],
  ({ forward, exit }, _, spare) =>
    richardson(forward, (1 - 1 / LAZINESS) / exit[argmax(exit)], spare),
);

export const jorMethod = relaxationMethod(
  'weighted Jacobi',
  ['relaxation'],
  ({ forward }, { relaxation = 0.75 }, spare) => jacobi(forward, relaxation, spare),
);

const plainSweeps = relaxationMethod('Gauss–Seidel', [], ({ forward }) => sor(forward, 1));

/** For `auto`, on a chain that may mix fast. The same sweeps prove the bound. */
function sweepInHaste(problem: Problem): Solution {
  const { space, size, forward, backward } = problem.generator;
  const spare = space.rawDoubles(size);
  const limits = { maxIterations: problem.options.maxIterations ?? 100, patience: 10, pace: PACE };
  return refine(problem, {
    correct: stagedSweeps(forward, spare),
    limits,
    provers: [{ solve: stagedSweeps(backward, spare), limits }, quickProver(problem)],
  });
}

export const gaussSeidelMethod: Method = {
  ...plainSweeps,
  solve: (problem) => (problem.hasty ? sweepInHaste(problem) : plainSweeps.solve(problem)),
};

// Only a weight below 1 is sure to converge on every chain.
export const sorMethod = relaxationMethod(
  'successive over-relaxation',
  ['relaxation'],
  ({ forward }, { relaxation = 0.95 }) => sor(forward, relaxation),
);

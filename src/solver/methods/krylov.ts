import type { Tuning } from '../../analyses/stationary/options';
import type { Method } from '../../analyses/stationary/problem';
import { type KrylovMethod, solverFor } from '../../numerics/system';
import { refine } from '../refine';
import { preconditioned } from './preconditioners';
import { krylovProver, standbyProver } from './provers';

/** A Krylov method on the singular system −Qᵀx = 0. */
export function krylovMethod(
  summary: string,
  choose: (tuning: Tuning) => KrylovMethod,
  ...own: (keyof Tuning)[]
): Method {
  return {
    summary,
    tuning: ['preconditioner', 'relaxation', 'dropTolerance', 'fill', ...own],
    solve(problem) {
      const { generator, options, run, impatient } = problem;
      const method = choose(options);
      const system = preconditioned(generator, options, run, problem.plan);
      const provers = [krylovProver(method, () => system)];
      return refine(problem, {
        correct: solverFor(method, system),
        limits: {
          maxIterations: options.maxIterations ?? 10_000,
          patience: impatient ? 150 : 1000,
        },
        provers: impatient
          ? provers
          : [...provers, standbyProver(problem, 'pairwise'), standbyProver(problem, 'ilut')],
      });
    },
  };
}

import type { NamedMethod } from '../../analyses/stationary/options';
import type { Method, Solution, Task } from '../../analyses/stationary/problem';
import { Run } from '../../base/run';
import { bicg } from '../../numerics/krylov/bicg';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { cgs } from '../../numerics/krylov/cgs';
import { gmres } from '../../numerics/krylov/gmres';
import { qmr } from '../../numerics/krylov/qmr';
import { gthMethod } from './gth';
import { krylovMethod } from './krylov';
import { aggregationMethod, iadMethod, mcamgMethod, pairwiseMethod } from './multilevel';
import { gaussSeidelMethod, jorMethod, powerMethod, sorMethod } from './relaxation';
import { reversibleMethod } from './reversible';
import { sdpmMethod } from './sdpm';

export const METHODS: Record<NamedMethod, Method> = {
  reversible: reversibleMethod,
  gth: gthMethod,
  sdpm: sdpmMethod,
  pairwise: pairwiseMethod,
  mcamg: mcamgMethod,
  aggregation: aggregationMethod,
  iad: iadMethod,
  power: powerMethod,
  jor: jorMethod,
  'gauss-seidel': gaussSeidelMethod,
  sor: sorMethod,
  gmres: krylovMethod('restarted GMRES', ({ restart = 30 }) => gmres(restart), 'restart'),
  bicgstab: krylovMethod('stabilised biconjugate gradients', () => bicgstab),
  cgs: krylovMethod('conjugate gradients squared', () => cgs),
  bicg: krylovMethod('biconjugate gradients', () => bicg),
  qmr: krylovMethod('quasi-minimal residuals', () => qmr),
};

/** Runs one method, and frees its memory. */
export function runMethod(method: NamedMethod, task: Task, impatient: boolean = false): Solution {
  const { generator, tolerance, options, guess, plan, hasty } = task;
  const run = new Run(method, options);
  const { reduction } = options;
  const problem = { generator, tolerance, options, guess, plan, hasty, reduction, impatient, run };
  return generator.space.scope(() => METHODS[method].solve(problem));
}

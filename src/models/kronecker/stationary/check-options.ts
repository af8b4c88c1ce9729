import {
  CHECKED_LATER,
  checkOptions,
  integerFrom,
  numberWhere,
  oneOf,
  type Rule,
  type Rules,
} from '../../../base/options';
import { show } from '../../../base/phrases';
import { SOLVER_RULES } from '../../../base/run';
import { CYCLE_SHAPES } from '../../../numerics/multigrid/cycle';
import { invalid } from '../model/components';
import { METHODS } from './methods';
import type { KroneckerOptions, Tuning } from './options';
import { PRECONDITIONERS } from './preconditioners';

export const RELAXATION: Rule = numberWhere(
  (omega) => omega > 0 && omega < 2,
  'a number between 0 and 2',
);

/** Refuses bad options, and those that the method would ignore. */
export function checkKroneckerOptions(options: KroneckerOptions, components: number): void {
  const tuning: Rules<Tuning> = {
    preconditioner: oneOf(Object.keys(PRECONDITIONERS)),
    relaxation: RELAXATION,
    restart: integerFrom(1, 1000),
    level: integerFrom(0, components),
    cycle: oneOf(CYCLE_SHAPES),
    order: oneOf(['fixed', 'circular', 'adaptive']),
    smoother: oneOf(['power', 'jor', 'sor']),
    sweeps: integerFrom(1, 1000),
  };
  checkOptions('stationary, for a Kronecker chain,', options, {
    method: oneOf(['auto', 'gth', ...Object.keys(METHODS)]),
    initial: CHECKED_LATER,
    guess: CHECKED_LATER,
    ...SOLVER_RULES,
    ...tuning,
  });
  const { method = 'auto', preconditioner = 'ssor' } = options;
  const read = method === 'auto' || method === 'gth' ? [] : [...METHODS[method].tuning];
  const isKrylov = read.includes('preconditioner');
  if (isKrylov) read.push(...PRECONDITIONERS[preconditioner].tuning);
  for (const name of Object.keys(tuning) as (keyof Tuning)[]) {
    if (options[name] === undefined || read.includes(name)) continue;
    const [option, table] =
      isKrylov && name !== 'restart' ? ['preconditioner', PRECONDITIONERS] : ['method', METHODS];
    const users = Object.entries(table).filter(([, row]) => row.tuning.includes(name));
    throw invalid(
      `\`${name}\` has no effect on the ${option} ${show(option === 'method' ? method : preconditioner)}.`,
      `Leave it out, or set \`${option}\` to one of ${users.map(([key]) => show(key)).join(', ')}.`,
    );
  }
}

import { InputError } from '../../base/errors';
import { CHECKED_LATER, checkOptions, numberWhere, oneOf, type Rules } from '../../base/options';
import { show } from '../../base/phrases';
import { SOLVER_RULES } from '../../base/run';
import { isArrayLike } from '../../matrix/input';
import { METHODS } from '../../solver/methods';
import { PRECONDITIONERS } from '../../solver/methods/preconditioners';
import { type DeclaredOption, ignored, type Tuning, TUNING } from '../../solver/tuning';
import type { StationaryOptions } from './options';

/** Every tuning option of a stored chain. */
export const STORED_TUNING: Record<keyof Tuning, DeclaredOption> = {
  preconditioner: {
    ...oneOf(Object.keys(PRECONDITIONERS)),
    value: 'name',
    help: Object.keys(PRECONDITIONERS).join(', '),
  },
  ...TUNING,
};

/** A Krylov method accepts the options of all preconditioners, whichever it is given. */
const ACCEPTED = Object.fromEntries(
  Object.entries(METHODS).map(([name, { tuning }]) => {
    const rows = 'preconditioner' in tuning ? Object.values(PRECONDITIONERS) : [];
    return [
      name,
      { tuning: Object.assign({}, tuning, ...rows.map((row) => row.tuning)) as Tuning },
    ];
  }),
);

const RULES: Rules<StationaryOptions> = {
  method: oneOf(['auto', ...Object.keys(METHODS)]),
  initial: CHECKED_LATER,
  guess: CHECKED_LATER,
  reduction: numberWhere((share) => share >= 1e-15 && share < 1, 'a number from 1e-15 to below 1'),
  ...SOLVER_RULES,
  ...STORED_TUNING,
};

/** Refuses bad options, and those that the method would ignore. */
export function checkStationaryOptions(caller: string, options: StationaryOptions): void {
  checkOptions(caller, options, RULES);
  const { method = 'auto' } = options;
  if (options.reduction !== undefined && options.tolerance !== undefined) {
    const problem = '`reduction` and `tolerance` are two rules for when to stop.';
    throw new InputError('INVALID_OPTION', problem, 'Give one of them.');
  }
  for (const name of Object.keys(STORED_TUNING) as (keyof Tuning)[]) {
    const isRead = method !== 'auto' && name in ACCEPTED[method].tuning;
    if (options[name] !== undefined && !isRead) throw ignored(name, 'method', method, ACCEPTED);
  }
}

/** A copy of a starting guess, scaled so that its largest weight is 1. */
export function readGuess(
  guess: ArrayLike<number> | undefined,
  size: number,
): Float64Array | undefined {
  if (guess === undefined) return undefined;
  const refuse = (problem: string): never => {
    throw new InputError(
      'INVALID_OPTION',
      problem,
      `Give ${size} non-negative weights, not all zero.`,
    );
  };
  if (!isArrayLike(guess)) refuse(`\`guess\` is ${show(guess)}.`);
  if (guess.length !== size) refuse(`\`guess\` has ${guess.length} entries.`);
  let largest = 0;
  for (let i = 0; i < size; i++) {
    const weight = guess[i];
    if (typeof weight !== 'number' || !(weight >= 0 && weight < Infinity))
      refuse(`\`guess[${i}]\` is ${show(weight)}.`);
    largest = Math.max(largest, weight);
  }
  if (largest === 0) refuse('`guess` is zero everywhere.');
  return Float64Array.from(guess).map((weight) => weight / largest);
}

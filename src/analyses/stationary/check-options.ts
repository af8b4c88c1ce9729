import { InputError } from '../../base/errors';
import {
  BOOLEAN,
  CHECKED_LATER,
  checkOptions,
  FRACTION,
  integerFrom,
  numberWhere,
  oneOf,
  type Rules,
} from '../../base/options';
import { show } from '../../base/phrases';
import { SOLVER_RULES } from '../../base/run';
import { isArrayLike } from '../../matrix/input';
import { CYCLE_SHAPES } from '../../numerics/multigrid/cycle';
import { METHODS } from '../../solver/methods';
import { PRECONDITIONERS } from '../../solver/methods/preconditioners';
import type { StationaryOptions, Tuning } from './options';

const TUNING_RULES: Rules<Tuning> = {
  preconditioner: oneOf(Object.keys(PRECONDITIONERS)),
  relaxation: numberWhere((omega) => omega > 0 && omega < 2, 'a number between 0 and 2'),
  restart: integerFrom(1, 1000),
  dropTolerance: numberWhere((drop) => drop >= 0 && drop < 1, 'a number from 0 to below 1'),
  fill: integerFrom(0),
  cycle: oneOf(CYCLE_SHAPES),
  sweeps: integerFrom(1, 100),
  strength: FRACTION,
  freezeAfter: integerFrom(1),
  hybrid: BOOLEAN,
  overCorrection: {
    accepts: (value) => value === 'auto' || (typeof value === 'number' && value >= 1 && value <= 4),
    expected: `"auto", or a number from 1 to 4`,
  },
  window: integerFrom(1, 100),
  norm: oneOf([1, 2]),
};

const RULES: Rules<StationaryOptions> = {
  method: oneOf(['auto', ...Object.keys(METHODS)]),
  initial: CHECKED_LATER,
  guess: CHECKED_LATER,
  reduction: numberWhere((share) => share >= 1e-15 && share < 1, 'a number from 1e-15 to below 1'),
  ...SOLVER_RULES,
  ...TUNING_RULES,
};

/** Refuses bad options, and those that the method would ignore. */
export function checkStationaryOptions(caller: string, options: StationaryOptions): void {
  checkOptions(caller, options, RULES);
  const { method = 'auto' } = options;
  if (options.reduction !== undefined && options.tolerance !== undefined) {
    const problem = '`reduction` and `tolerance` are two rules for when to stop.';
    throw new InputError('INVALID_OPTION', problem, 'Give one of them.');
  }
  for (const name of Object.keys(TUNING_RULES) as (keyof Tuning)[]) {
    if (options[name] === undefined || (method !== 'auto' && METHODS[method].tuning.includes(name)))
      continue;
    const users = Object.entries(METHODS).filter(([, { tuning }]) => tuning.includes(name));
    const remedy = `Leave it out, or set \`method\` to one of ${users.map(([key]) => show(key)).join(', ')}.`;
    throw new InputError(
      'INVALID_OPTION',
      `\`${name}\` has no effect on the method ${show(method)}.`,
      remedy,
    );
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

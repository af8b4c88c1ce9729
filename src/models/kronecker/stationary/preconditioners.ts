import { norm1, scale } from '../../../matrix/vector';
import { diagonal, sorSplitting } from '../../../numerics/preconditioners/splitting';
import type { Sweeper } from '../../../numerics/relaxation';
import type { Preconditioner } from '../../../numerics/system';
import type { Preconditioning, Problem } from '../../../solver/method';
import { SPLITTINGS } from '../../../solver/methods/preconditioners';
import type { CheckedModel } from '../model/read';
import type { KroneckerRates } from '../product/generator';
import { levelFor } from '../product/plan';
import { BlockSplitting } from './blocks';
import { makePositive } from './level';
import { Hierarchy } from './multilevel';
import type { KroneckerPreconditioner, KroneckerTuning } from './options';

/** The rates of a Kronecker chain with one closed class of two or more states. */
export type ModelRates = KroneckerRates<CheckedModel>;

/** Blocks of about this length are worth a solve each, and their factors stay small. */
const USUAL_BLOCK = 128;
/** These cycles give the hierarchy of a preconditioner weights that resemble the answer. */
const SETUP_CYCLES = 4;

/** The two splittings at the level that was asked for. */
export function blocksOf({ rates, options, run }: Problem<ModelRates, KroneckerTuning>): {
  sweep: Sweeper;
  jor(omega: number): Preconditioner;
} {
  const { space, model, exit } = rates;
  const { length } = model.layout.components.sizes;
  const { level = Math.max(1, Math.min(levelFor(model, USUAL_BLOCK), length - 1)) } = options;
  if (level < length) return new BlockSplitting(rates, level, run);
  return { sweep: rates.sweep, jor: (omega) => diagonal(space, exit, omega) };
}

function multilevel({
  rates,
  x,
  options,
  run,
}: Problem<ModelRates, KroneckerTuning>): Preconditioner {
  const hierarchy = new Hierarchy(rates, rates.model, options);
  makePositive(rates, x);
  for (let done = 1; done <= SETUP_CYCLES; done++) {
    hierarchy.improve(x);
    scale(rates.space, 1 / norm1(rates.space, x), x, x);
    run.report('setup', done, done / SETUP_CYCLES);
  }
  return hierarchy;
}

/** The options that a hierarchy reads. It holds their defaults. */
export const CYCLE_TUNING: KroneckerTuning = {
  cycle: undefined,
  order: undefined,
  smoother: undefined,
  sweeps: undefined,
  relaxation: undefined,
};

export const PRECONDITIONERS: Record<
  KroneckerPreconditioner,
  Preconditioning<ModelRates, KroneckerTuning>
> = {
  ...SPLITTINGS,
  ssor: {
    tuning: SPLITTINGS.sor.tuning,
    build: ({ rates, options }) => sorSplitting(rates.sweep, options.relaxation, true),
  },
  'block-jor': { tuning: { level: undefined }, build: (problem) => blocksOf(problem).jor(1) },
  'block-sor': {
    tuning: { level: undefined, ...SPLITTINGS.sor.tuning },
    build: (problem) => sorSplitting(blocksOf(problem).sweep, problem.options.relaxation),
  },
  multilevel: { tuning: CYCLE_TUNING, build: multilevel },
};

/** Sweeps list every transition, so they do not suit a chain whose products are mostly shuffled. */
export function usualPreconditioner({ saving }: KroneckerRates): KroneckerPreconditioner {
  return saving > 0.75 ? 'diagonal' : 'ssor';
}

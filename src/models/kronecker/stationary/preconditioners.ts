import type { Goal } from '../../../analyses/stationary/problem';
import { copy, norm1, scale } from '../../../matrix/vector';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { CheckedModel } from '../model/read';
import type { KroneckerGenerator } from '../product/generator';
import { levelFor } from '../product/plan';
import { BlockSplitting } from './blocks';
import { makePositive } from './level';
import { Hierarchy } from './multilevel';
import type { KroneckerOptions, PreconditionerName, StructuredMethod, Tuning } from './options';
import { jorSplitting, pointSweeper, sorSplitting, type Sweeper, symmetric } from './splittings';

/** A Kronecker chain with one closed class of two or more states, and what is asked of it. */
export interface Problem extends Goal<StructuredMethod> {
  readonly generator: KroneckerGenerator;
  readonly model: CheckedModel;
  readonly options: KroneckerOptions;
}

/** Blocks of about this length are worth a solve each, and their factors stay small. */
const USUAL_BLOCK = 128;
/** These cycles give the hierarchy of a preconditioner weights that resemble the answer. */
const SETUP_CYCLES = 4;

/** The two splittings at the level that was asked for. */
export function blocksOf({ generator, model, options, run }: Problem): {
  sweep: Sweeper;
  jor(omega: number): Preconditioner;
} {
  const { length } = model.layout.components.sizes;
  const { level = Math.max(1, Math.min(levelFor(model, USUAL_BLOCK), length - 1)) } = options;
  if (level < length) return new BlockSplitting(generator, level, run);
  return { sweep: pointSweeper(generator), jor: (omega) => jorSplitting(generator, omega) };
}

function multilevel({ generator, model, options, run }: Problem, x: Doubles): Preconditioner {
  const hierarchy = new Hierarchy(generator, model, options);
  makePositive(generator, x);
  for (let done = 1; done <= SETUP_CYCLES; done++) {
    hierarchy.improve(x);
    scale(generator.space, 1 / norm1(generator.space, x), x, x);
    run.report('setup', done, done / SETUP_CYCLES);
  }
  return hierarchy;
}

interface Row {
  /** The tuning options that it reads. */
  tuning: readonly (keyof Tuning)[];
  /** A preconditioner of −Qᵀ. It may improve x, the vector that the solve starts from. */
  build(problem: Problem, x: Doubles): Preconditioner;
}

export const CYCLE_TUNING = ['cycle', 'order', 'smoother', 'sweeps', 'relaxation'] as const;

export const PRECONDITIONERS: Record<PreconditionerName, Row> = {
  none: { tuning: [], build: ({ generator }) => symmetric((r, z) => copy(generator.space, r, z)) },
  diagonal: { tuning: [], build: ({ generator }) => jorSplitting(generator, 1) },
  sor: {
    tuning: ['relaxation'],
    build: ({ generator, options }) =>
      sorSplitting(pointSweeper(generator), options.relaxation ?? 1),
  },
  ssor: {
    tuning: ['relaxation'],
    build: ({ generator, options }) =>
      sorSplitting(pointSweeper(generator), options.relaxation ?? 1, true),
  },
  'block-jor': { tuning: ['level'], build: (problem) => blocksOf(problem).jor(1) },
  'block-sor': {
    tuning: ['level', 'relaxation'],
    build: (problem) => sorSplitting(blocksOf(problem).sweep, problem.options.relaxation ?? 1),
  },
  multilevel: { tuning: CYCLE_TUNING, build: multilevel },
};

/** Sweeps list every transition, so they do not suit a chain whose products are mostly shuffled. */
export function usualPreconditioner({ saving }: KroneckerGenerator): PreconditionerName {
  return saving > 0.75 ? 'diagonal' : 'ssor';
}

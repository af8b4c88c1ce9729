// The methods that never form the matrix. Each corrects x inside `refine`, which proves the bound.
import type { Solution } from '../../../analyses/stationary/problem';
import { copy, norm1, scale } from '../../../matrix/vector';
import { bicg } from '../../../numerics/krylov/bicg';
import { bicgstab } from '../../../numerics/krylov/bicgstab';
import { cgs } from '../../../numerics/krylov/cgs';
import { gmres } from '../../../numerics/krylov/gmres';
import { qmr } from '../../../numerics/krylov/qmr';
import type { Limits } from '../../../numerics/monitor';
import { relaxationSolver, type Smoother } from '../../../numerics/relaxation';
import {
  type KrylovMethod,
  type LinearSolver,
  type Preconditioner,
  solverFor,
  type System,
} from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import { krylovProver } from '../../../solver/methods/provers';
import { type Engine, type Prover, refine, startingVector } from '../../../solver/refine';
import { Decomposition } from './decomposition';
import { makePositive } from './level';
import { Hierarchy } from './multilevel';
import type { StructuredMethod, Tuning } from './options';
import {
  blocksOf,
  CYCLE_TUNING,
  PRECONDITIONERS,
  type Problem,
  usualPreconditioner,
} from './preconditioners';
import { jorSplitting, pointSweeper, powerSplitting, relaxation, sweeping } from './splittings';

export interface Method {
  /** The tuning options that it reads, besides those of its preconditioner. */
  tuning: readonly (keyof Tuning)[];
  /** x is the vector that the solve starts from, and goes on to hold its iterate. */
  engine(problem: Problem, x: Doubles): Engine;
}

function systemOf({ generator }: Problem, preconditioner: Preconditioner): System {
  return { space: generator.space, operator: generator.forward, preconditioner };
}

/** Provers that need no set-up from the method, each built only if it is needed. */
function standbyProvers(problem: Problem, x: Doubles): Prover[] {
  const { space } = problem.generator;
  const plain = { ...problem, options: {} };
  const usual = space.lazy(() =>
    systemOf(plain, PRECONDITIONERS[usualPreconditioner(problem.generator)].build(plain, x)),
  );
  return [krylovProver(bicgstab, usual), krylovProver(gmres(30), usual)];
}

function limitsOf({ options }: Problem, maxIterations: number, patience: number): Limits {
  return { maxIterations: options.maxIterations ?? maxIterations, patience };
}

function repeated({ generator }: Problem, smoother: Smoother): LinearSolver {
  const { space, size, forward } = generator;
  // The solver reads only these fields of its matrix.
  const matrix = { space, size, apply: forward.apply };
  return (b, x, monitor) =>
    space.scope(() => relaxationSolver(matrix, smoother, space.rawDoubles(size))(b, x, monitor));
}

function splittingMethod(
  tuning: (keyof Tuning)[],
  smoother: (problem: Problem) => Smoother,
): Method {
  return {
    tuning,
    engine: (problem, x) => ({
      correct: repeated(problem, smoother(problem)),
      limits: limitsOf(problem, 100_000, 20_000),
      provers: standbyProvers(problem, x),
    }),
  };
}

function krylovMethod(choose: (tuning: Tuning) => KrylovMethod, ...own: (keyof Tuning)[]): Method {
  return {
    tuning: ['preconditioner', ...own],
    engine(problem, x) {
      const { generator, options, impatient } = problem;
      const { preconditioner = usualPreconditioner(generator) } = options;
      const method = choose(options);
      const system = systemOf(problem, PRECONDITIONERS[preconditioner].build(problem, x));
      return {
        correct: solverFor(method, system),
        limits: limitsOf(problem, 10_000, impatient ? 150 : 1000),
        provers: [
          krylovProver(method, () => system),
          ...(impatient ? [] : standbyProvers(problem, x)),
        ],
      };
    },
  };
}

/** A cycle on positive weights with sum 1, as one that takes any iterate. */
function cycleOf({ generator }: Problem, improve: (x: Doubles) => void): (x: Doubles) => void {
  return (x) => {
    makePositive(generator, x);
    scale(generator.space, 1 / norm1(generator.space, x), x, x);
    improve(x);
  };
}

export const METHODS: Record<StructuredMethod, Method> = {
  power: splittingMethod([], ({ generator }) => relaxation(generator, powerSplitting(generator))),
  jor: splittingMethod(['relaxation'], ({ generator, options }) =>
    relaxation(generator, jorSplitting(generator, options.relaxation ?? 0.75)),
  ),
  'gauss-seidel': splittingMethod([], ({ generator }) =>
    sweeping(pointSweeper(generator), { omega: 1 }),
  ),
  sor: splittingMethod(['relaxation'], ({ generator, options }) =>
    sweeping(pointSweeper(generator), { omega: options.relaxation ?? 0.95 }),
  ),
  'block-jor': splittingMethod(['relaxation', 'level'], (problem) =>
    relaxation(problem.generator, blocksOf(problem).jor(problem.options.relaxation ?? 0.75)),
  ),
  'block-sor': splittingMethod(['relaxation', 'level'], (problem) =>
    sweeping(blocksOf(problem).sweep, { omega: problem.options.relaxation ?? 0.95 }),
  ),
  gmres: krylovMethod(({ restart = 30 }) => gmres(restart), 'restart'),
  bicgstab: krylovMethod(() => bicgstab),
  cgs: krylovMethod(() => cgs),
  bicg: krylovMethod(() => bicg),
  qmr: krylovMethod(() => qmr),
  multilevel: {
    tuning: CYCLE_TUNING,
    engine(problem, x) {
      const { generator, model, options } = problem;
      const { space } = generator;
      const hierarchy = new Hierarchy(generator, model, options);
      const cycle = cycleOf(problem, (weights) => hierarchy.improve(weights));
      const linear = repeated(problem, relaxation(generator, hierarchy));
      /** The system with levels that are built on x as it stands. */
      const current = (): System => {
        space.scope(() => cycle(space.copyDoubles(x)));
        return systemOf(problem, hierarchy);
      };
      return {
        cycle,
        correct(b, step, monitor) {
          current();
          linear(b, step, monitor);
        },
        limits: limitsOf(problem, 10_000, 1000),
        provers: [krylovProver(bicgstab, current), ...standbyProvers(problem, x)],
      };
    },
  },
  decomposition: {
    tuning: [],
    engine(problem, x) {
      const decomposition = new Decomposition(problem.generator, problem.model, problem.run);
      return {
        ...METHODS['gauss-seidel'].engine(problem, x),
        cycle: cycleOf(problem, (weights) => decomposition.improve(weights)),
      };
    },
  },
};

/** Runs one method, and frees its memory. */
export function runMethod(problem: Problem): Solution<StructuredMethod> {
  const { space, size, support } = problem.generator;
  return space.scope(() => {
    const x = startingVector(problem);
    const confine = (vector: Doubles): void =>
      support && space.kernels.multiplyEach(0, size, support, vector, vector);
    confine(x);
    if (norm1(space, x) === 0 && support) copy(space, support, x);
    const engine = METHODS[problem.run.method].engine(problem, x);
    const correct: LinearSolver = (b, step, monitor) => {
      engine.correct(b, step, monitor);
      confine(step);
    };
    return refine(problem, { ...engine, correct }, x);
  });
}

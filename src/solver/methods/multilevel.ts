import type { Tuning } from '../../analyses/stationary/options';
import type { Method, Problem, Solution } from '../../analyses/stationary/problem';
import { bicgstab } from '../../numerics/krylov/bicgstab';
import { solverFor, type System } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import { aggregationScheme } from '../multilevel/aggregation';
import { hybridCycles } from '../multilevel/hybrid';
import { iadCycles } from '../multilevel/iad';
import { mcamgScheme } from '../multilevel/mcamg';
import { type CycleSettings, MultiplicativeHierarchy } from '../multilevel/multiplicative';
import type { PairwiseHierarchy } from '../multilevel/pairwise/hierarchy';
import { firstHierarchy, settle, settledHierarchy } from '../multilevel/pairwise/settle';
import { recombined } from '../multilevel/recombination/recombine';
import type { Shape } from '../multilevel/shape';
import type { Rates } from '../operators/rates';
import { failed, type Prover, refine, startingVector } from '../refine';
import { krylovProver, standbyProver } from './provers';

const RECOMBINATION: (keyof Tuning)[] = ['window', 'norm'];
const CYCLES: (keyof Tuning)[] = [
  'cycle',
  'sweeps',
  'relaxation',
  'strength',
  'freezeAfter',
  ...RECOMBINATION,
];

/** The hierarchy as it is, then emboldened, and then, unless another method follows, ILUT. */
function proversOf(problem: Problem, hierarchy: () => PairwiseHierarchy): Prover[] {
  const { generator, impatient } = problem;
  const emboldened = (): System => {
    hierarchy().embolden();
    return systemOf(generator, hierarchy());
  };
  return [
    krylovProver(bicgstab, () => systemOf(generator, hierarchy()), 25),
    krylovProver(bicgstab, emboldened, impatient ? 50 : 100),
    ...(impatient ? [] : [standbyProver(problem, 'ilut')]),
  ];
}

function systemOf({ space, forward }: Rates, preconditioner: PairwiseHierarchy): System {
  return { space, operator: forward, preconditioner };
}

export const pairwiseMethod: Method = {
  summary: 'BiCGSTAB with a hierarchy of pairs, the fastest multilevel method',
  tuning: [],
  anyOrder: true,
  solve(problem) {
    const { generator, options, run, impatient } = problem;
    const x = startingVector(problem);
    const { hierarchy, settled } = firstHierarchy(generator, x, run);
    if (!settled && problem.hasty) return failed(problem, x, 'converged slowly in a trial');
    if (!settled) settle(hierarchy, x);
    const engine = {
      correct: solverFor(bicgstab, systemOf(generator, hierarchy)),
      limits: { maxIterations: options.maxIterations ?? 1000, patience: impatient ? 25 : 100 },
      provers: proversOf(problem, () => hierarchy),
    };
    return { ...refine(problem, engine, x), ...hierarchy.shape };
  },
};

/** Runs cycles on x itself. A pairwise hierarchy proves the bound, and goes past double precision. */
function solveByCycles(
  problem: Problem,
  cycle: (x: Doubles) => void,
  shape: () => Shape,
  defaultWindow: number = 1,
): Solution {
  const { generator, options, run } = problem;
  const { space } = generator;
  const { window = defaultWindow, norm = 2, maxIterations = 1000 } = options;
  const x = startingVector(problem);
  const pairs = space.lazy(() => settledHierarchy(generator, space.copyDoubles(x), run.quietly()));
  const solution = refine(
    problem,
    {
      cycle: window > 1 ? recombined(generator, cycle, window, norm) : cycle,
      correct: (b, step, monitor) =>
        solverFor(bicgstab, systemOf(generator, pairs()))(b, step, monitor),
      limits: { maxIterations, patience: 100 },
      provers: proversOf(problem, pairs),
    },
    x,
  );
  return { ...solution, ...shape() };
}

function settingsOf(
  { cycle, relaxation = 0.7, freezeAfter = 5 }: Tuning,
  shape: 'V' | 'W',
): CycleSettings {
  return { shape: cycle ?? shape, relaxation, freezeAfter };
}

export const mcamgMethod: Method = {
  summary: 'algebraic multigrid with classical coarsening and lumping',
  tuning: [...CYCLES, 'hybrid'],
  solve(problem) {
    const { generator, options, run } = problem;
    const { strength = 0.25, sweeps = 2, hybrid = false } = options;
    const hierarchy = new MultiplicativeHierarchy(
      generator,
      mcamgScheme(generator, strength),
      settingsOf(options, 'V'),
      run,
    );
    const cycle = hybrid
      ? hybridCycles(hierarchy, sweeps, run)
      : (x: Doubles) => hierarchy.cycle(x, sweeps, sweeps);
    return solveByCycles(problem, cycle, () => hierarchy.shape);
  },
};

export const aggregationMethod: Method = {
  summary: 'multilevel aggregation of neighbourhoods',
  tuning: [...CYCLES, 'overCorrection'],
  solve(problem) {
    const { generator, options, run } = problem;
    const { strength = 0.25, sweeps = 2, overCorrection = 'auto' } = options;
    const scheme = aggregationScheme(strength, overCorrection);
    const hierarchy = new MultiplicativeHierarchy(generator, scheme, settingsOf(options, 'W'), run);
    return solveByCycles(
      problem,
      (x) => hierarchy.cycle(x, sweeps, sweeps),
      () => hierarchy.shape,
      3,
    );
  },
};

export const iadMethod: Method = {
  summary: 'aggregation–disaggregation, for nearly decomposable chains',
  tuning: ['strength', ...RECOMBINATION],
  solve(problem) {
    const { cycle, shape } = iadCycles(problem.generator, problem.options.strength, problem.run);
    return solveByCycles(problem, cycle, shape);
  },
};

// The cycles of Miller (2012), chapter 6, with the numbers of sweeps in its Table 6.1.
import { axpy, combine } from '../../matrix/vector';
import { cycle, type CycleLevel } from '../../numerics/multigrid/cycle';
import type { Factors } from '../factors';
import type { Level } from './level';

const SETUP = { sweeps: 5, coarsest: 100 };
const SOLVE = { sweeps: 1, coarsest: 50 };

function alternate({ equations }: Level, factors: Factors, sweeps: number): void {
  equations.relax(factors, sweeps);
  factors.balance();
}

/** Relaxes the test blocks, builds the next level from them, and takes all factors down to it. */
function descend(level: Level, coarser: Level, fitsBoot: boolean): void {
  for (const block of level.tests) alternate(level, block, SETUP.sweeps);
  level.coarsen(coarser, fitsBoot ? [...level.tests, level.boot] : level.tests);
  level.tests.forEach((block, t) => level.restrict(coarser, block, coarser.tests[t]));
  level.restrict(coarser, level.boot, coarser.boot);
}

function bootstrapping(level: Level, fitsBoot: boolean): CycleLevel {
  const { coarser, boot } = level;
  if (!coarser)
    return { isCoarsest: true, solveDirectly: () => alternate(level, boot, SETUP.coarsest) };
  return {
    isCoarsest: false,
    correct(visit) {
      alternate(level, boot, SETUP.sweeps);
      descend(level, coarser, fitsBoot);
      visit(bootstrapping(coarser, fitsBoot));
      level.prolong(coarser, coarser.boot, boot);
      alternate(level, boot, SETUP.sweeps);
    },
  };
}

/** CP-AMG-mult (Algorithm 6.1): builds the hierarchy anew, and replaces the factors from it. */
export function setupCycle(finest: Level, fitsBoot: boolean): void {
  cycle(bootstrapping(finest, fitsBoot), 'V');
}

/** Builds the hierarchy around the present factors, and leaves them as they are. */
export function rebuild(finest: Level): void {
  for (let level = finest; level.coarser; level = level.coarser)
    descend(level, level.coarser, true);
}

function approximating(level: Level, rhs?: Factors): CycleLevel {
  const { coarser, boot, equations, space } = level;
  if (!coarser)
    return { isCoarsest: true, solveDirectly: () => equations.relax(boot, SOLVE.coarsest, rhs) };
  return {
    isCoarsest: false,
    correct(visit) {
      equations.relax(boot, SOLVE.sweeps, rhs);
      equations.evaluate(boot, rhs);
      level.restrict(coarser, boot, coarser.boot);
      coarser.arrived.set(coarser.boot);
      // F꜀ = H꜀(Ã) + P̂ᵀ(F − H(A)), also in a mode that is not coarsened. The thesis passes F on there,
      // and then a solution is no fixed point.
      level.restrict(coarser, equations.defect, coarser.rhs);
      coarser.equations.evaluate(coarser.boot, coarser.rhs);
      coarser.rhs.set(coarser.equations.defect);
      visit(approximating(coarser, coarser.rhs));
      const change = coarser.arrived;
      combine(space, 1, coarser.boot.all, -1, change.all, change.all);
      level.prolong(coarser, change, equations.defect);
      axpy(space, 1, equations.defect.all, boot.all);
      equations.relax(boot, SOLVE.sweeps, rhs);
    },
  };
}

/** CP-FAS (Algorithm 6.2): corrects the factors of `level`, and keeps a solution fixed. */
export function correctionCycle(level: Level): void {
  cycle(approximating(level), 'V');
  level.boot.balance();
}

/** FMG-CP-FAS (Algorithm 6.3): new factors, from a random start on the coarsest level. */
export function fullCycle(level: Level, random: () => number): void {
  const { coarser, boot } = level;
  if (!coarser) {
    boot.restart(random);
    return alternate(level, boot, SETUP.coarsest);
  }
  fullCycle(coarser, random);
  level.prolong(coarser, coarser.boot, boot);
  correctionCycle(level);
}

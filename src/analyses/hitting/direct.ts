// Subtraction-free elimination of a stopped chain, and the three ways to its bound.
import { UNIT_ROUNDOFF } from '../../base/rounding';
import type { Run } from '../../base/run';
import { argmax, norm1 } from '../../matrix/vector';
import { Monitor } from '../../numerics/monitor';
import type { Doubles } from '../../runtime/arrays';
import { GthFactors } from '../../solver/elimination/factors';
import type { Plan } from '../../solver/elimination/plan';
import { countRoundings, roundingBound } from '../../solver/elimination/rounding';
import { solveWide } from '../../solver/elimination/wide-solve';
import type { Equations, StoppedChain } from '../../solver/operators/stopped';
import { type Bounded, refine } from '../../solver/proofs/componentwise';
import { outOfRange } from '../dense-result';

/** What a method found. `x` is no longer scaled. */
export interface Attempt extends Bounded {
  iterations: number;
  /** Why the tolerance was missed, as a predicate. */
  failure?: string;
}

/** A method whose set-up is done, for any number of right-hand sides. */
export type Prepared = (equations: Equations, tolerance: number) => Attempt;

const REFINEMENT = { maxIterations: Infinity, patience: Infinity };
/** Numbers of unlimited range take a thousand times as long, and ten times the memory. */
const WIDE_LIMITS = { flops: 1e9, entries: 4e6 };

/** True if all the underflows of the elimination together cannot amount to one rounding of x. */
function isSafe(equations: Equations, x: Doubles, operations: number, longest: number): boolean {
  const { matrix, support, floor } = equations;
  let least = Infinity;
  for (let i = 0; i < x.length; i++) if (support[i]) least = Math.min(least, x[i]);
  const steps = Math.max(1, longest) * Math.max(1, matrix.diagonal[argmax(matrix.diagonal)]);
  const harm = Math.log2(4 * operations * steps) + Math.log2(x[argmax(x)] + 1) - 1075;
  return harm <= Math.log2(UNIT_ROUNDOFF * Math.max(least, floor));
}

export function prepareElimination({ generator }: StoppedChain, plan: Plan, run: Run): Prepared {
  const { space, size } = generator;
  const factors = new GthFactors(generator, plan, run);
  // Each rounding can move both the numerator and the denominator of a value.
  const counted = roundingBound(2 * (countRoundings(plan) + 6 * size));
  const times = space.lazy(() => {
    const h = space.rawDoubles(size);
    factors.hittingTimes(h);
    return { longest: norm1(space, h) };
  });
  const fitsWide = plan.flops <= WIDE_LIMITS.flops && plan.entries <= WIDE_LIMITS.entries;

  return (equations, tolerance) => {
    const solve = (r: Doubles, z: Doubles): void =>
      equations.direction === 'forward' ? factors.solve(r, z) : factors.solveTransposed(r, z);
    const x = space.rawDoubles(size);
    const staysFinite = (): boolean => {
      solve(equations.b, x);
      return Number.isFinite(norm1(space, x));
    };
    let finite = staysFinite();
    if (!finite) {
      equations.scaleDown();
      finite = staysFinite();
    }
    const canWiden = fitsWide && !equations.signed;
    if (!finite && !canWiden) throw outOfRange('The time that the chain takes');
    const holds = (): boolean =>
      finite && !equations.signed && isSafe(equations, x, plan.flops + size, times().longest);
    let best = { x, bound: counted <= tolerance && holds() ? counted : Infinity };
    if (finite && best.bound > tolerance) {
      const monitor = new Monitor(run, 'bound', REFINEMENT);
      const correct = (r: Doubles, _: Doubles, step: Doubles): void => {
        run.report('bound', 0, 0);
        solve(r, step);
      };
      best = refine(equations, tolerance, correct, monitor, space.copyDoubles(x));
      if (best.bound > Math.max(counted, tolerance) && holds()) best = { x, bound: counted };
    }
    equations.rescale(best.x, -equations.exponent);
    if (best.bound > Math.max(counted, tolerance) && canWiden) {
      solveWide(equations, plan, x, run);
      best = { x, bound: counted };
    }
    const failure = 'could not prove so small an error';
    return { ...best, iterations: 0, failure: best.bound > tolerance ? failure : undefined };
  };
}

import { FIELDS } from '../../../assembly/portable/front-table';
import { count } from '../../base/phrases';
import type { Run } from '../../base/run';
import { fill, norm1 } from '../../matrix/vector';
import type { Preconditioner } from '../../numerics/system';
import type { Doubles, Ints } from '../../runtime/arrays';
import type { PerThread } from '../../runtime/threads/team';
import type { Workspace } from '../../runtime/workspace';
import type { RateMatrix } from '../operators/rate-matrix';
import { factor } from './multifrontal';
import { type EliminationPlan, type Keeping, planBytes } from './plan';

/**
 * The GTH factors of a generator (Grassmann, Taksar and Heyman, 1985). With the root left out,
 * −Q = (S − L)·(I − U): S holds exit rates, L rates and U probabilities, none found by subtraction.
 * As a preconditioner it is the exact inverse of −Qᵀ, with 0 at the root.
 */
export class GthFactors implements Preconditioner {
  readonly root: number;
  private readonly space: Workspace;
  private readonly fronts: number;
  private readonly table: Ints;
  private readonly borders: Ints;
  private readonly order: Ints;
  private readonly lower: Doubles;
  private readonly upper: Doubles;
  private readonly short: number;
  private readonly pivots: Doubles;
  private readonly ones: Doubles;
  /** A vector in elimination order, and the part of it in one front. */
  private readonly permuted: Doubles;
  private readonly dense: PerThread<Doubles>;

  /** The lower factor alone serves only `stationary` and `mostTime`. */
  constructor(
    generator: RateMatrix,
    readonly plan: EliminationPlan,
    run: Run,
    keeping: Keeping = 'both',
  ) {
    const { space, size } = generator;
    const job = `Eliminating ${count(size)} states`;
    space.require(
      planBytes(plan, keeping),
      job,
      "An iterative method needs less: use `method: 'auto'`.",
    );
    this.space = space;
    this.root = plan.order[size - 1];
    this.fronts = plan.table.length / FIELDS;
    this.table = space.copyInts(plan.table);
    this.borders = space.copyInts(plan.borders);
    this.order = space.copyInts(plan.order);
    this.short = keeping === 'short' ? 1 : 0;
    const length = this.short ? Math.ceil(plan.entries / 2) : plan.entries;
    this.lower = space.rawDoubles(length);
    this.upper = keeping === 'lower' ? this.lower : space.rawDoubles(length);
    this.pivots = space.rawDoubles(size);
    this.permuted = space.rawDoubles(size);
    this.dense = space.perThread(2 * plan.widest, (all) => space.rawDoubles(all));
    fill(space, 1, (this.ones = space.rawDoubles(size)));
    const { table, borders, order, lower, upper, short, pivots } = this;
    space.scope(() =>
      factor(generator, plan, { table, borders, order, lower, upper, short, pivots }, run),
    );
  }

  /** x ← the stationary vector, scaled to 1 at the root. */
  stationary(x: Doubles): void {
    fill(this.space, 0, this.permuted);
    this.substituteBack(this.lower, this.pivots, 1, x);
  }

  solve(r: Doubles, z: Doubles): void {
    this.substituteForward(this.upper, this.ones, r);
    this.substituteBack(this.lower, this.pivots, 0, z);
  }

  solveTransposed(r: Doubles, z: Doubles): void {
    this.substituteForward(this.lower, this.pivots, r);
    this.substituteBack(this.upper, this.ones, 0, z);
  }

  /** h ← the mean times to hit the root. */
  hittingTimes(h: Doubles): void {
    this.solveTransposed(this.ones, h);
  }

  /** A bound on all mean times to hit the root: the sum of each state's time to reach a later one. */
  mostTime(): number {
    this.substituteForward(this.lower, this.pivots, this.ones);
    return norm1(this.space, this.permuted);
  }

  private substituteForward(factor: Doubles, divisors: Doubles, r: Doubles): void {
    const { fronts, table, borders, order, permuted, dense } = this;
    for (let k = 0; k < order.length; k++) permuted[k] = r[order[k]];
    this.space.kernels.forwardFronts(
      0,
      fronts,
      table,
      borders,
      factor,
      this.short,
      divisors,
      permuted,
      dense.first,
    );
  }

  private substituteBack(factor: Doubles, divisors: Doubles, atRoot: number, z: Doubles): void {
    const { plan, table, borders, order, permuted, dense } = this;
    const arrays = [table, borders, factor, this.short, divisors, permuted, dense] as const;
    permuted[order.length - 1] = atRoot;
    for (let wave = plan.waves.length - 1; wave >= 0; wave--) {
      const calls = plan.waves[wave].map(({ from, to }) => [from, to, ...arrays] as const);
      this.space.team.run('backwardFronts', calls);
    }
    for (let k = 0; k < order.length; k++) z[order[k]] = permuted[k];
  }
}

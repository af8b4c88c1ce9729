// The multilevel method (Dayar 2018, section 6.3), and its last hierarchy as a preconditioner.
import { Run } from '../../../base/run';
import { TripletList } from '../../../matrix/assemble';
import { argmax, axpy, combine, fill, norm1, scale } from '../../../matrix/vector';
import { cycle, type CycleLevel } from '../../../numerics/multigrid/cycle';
import { diagonal } from '../../../numerics/preconditioners/splitting';
import { richardson, type Smoother, sweeping } from '../../../numerics/relaxation';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Region } from '../../../runtime/workspace';
import { gth } from '../../../solver/elimination/gth';
import { JOR_WEIGHT, powerSplitting, SOR_WEIGHT } from '../../../solver/methods/relaxation';
import { RateMatrix } from '../../../solver/operators/rate-matrix';
import { cached } from '../model/catalogue';
import { forEachEntry } from '../model/factors';
import { marginalsOf } from '../model/measures';
import type { CheckedModel } from '../model/read';
import { expandPlan } from '../product/expand';
import { pointSweeper } from '../product/generator';
import { type CoarseModel, coarseModel } from './coarse-model';
import { CoarseLevel, type Level } from './level';
import type { KroneckerTuning } from './options';

/** A level with no more states than these is solved by elimination, unless it is nearly the finest. */
const COARSEST = 128;
/** A level that has no component left has one state for each partition, and may be larger. */
const LARGEST_ELIMINATED = 1000;
const COARSEST_SWEEPS = 10;
/** Circular order meets H² sets of components, and adaptive order may meet all 2^H. */
const MOST_MODELS = 256;

/** A level, the one below it as last built, and its factors if it is the coarsest. */
interface Stage {
  readonly level: Level;
  readonly aggregated: readonly number[];
  readonly region: Region;
  readonly zeros: Doubles;
  below?: Stage & { level: CoarseLevel };
  factors?: Preconditioner;
}

export class Hierarchy implements Preconditioner {
  /** The components in the order of their aggregation, in the next cycle. */
  order: number[];
  private readonly top: Stage;
  private readonly models = new Map<string, CoarseModel>();
  private readonly quiet = new Run('multilevel', {});

  constructor(
    finest: Level,
    private readonly model: CheckedModel,
    private readonly tuning: KroneckerTuning,
  ) {
    const components = model.layout.components.sizes.map((_, h) => h);
    this.order = components.filter((h) => model.parts.some(({ sizes }) => sizes[h] > 1));
    this.top = this.stageOf(finest, []);
  }

  /** One cycle on weights that approach the stationary vector. It rebuilds every level. */
  improve(x: Doubles): void {
    const { cycle: shape = 'V', order = 'circular' } = this.tuning;
    cycle(this.nonlinear(this.top, x), shape);
    if (order === 'circular') this.order.push(...this.order.splice(0, 1));
    if (order === 'adaptive') this.sortByResidual(x);
  }

  solve(r: Doubles, z: Doubles): void {
    this.precondition(r, z, false);
  }

  solveTransposed(r: Doubles, z: Doubles): void {
    this.precondition(r, z, true);
  }

  private precondition(r: Doubles, z: Doubles, transposed: boolean): void {
    fill(this.top.level.space, 0, z);
    cycle(this.linear(this.top, r, z, transposed), this.tuning.cycle ?? 'V');
  }

  private stageOf<L extends Level>(level: L, aggregated: readonly number[]): Stage & { level: L } {
    return {
      level,
      aggregated,
      region: level.space.region(),
      zeros: level.space.doubles(level.size),
    };
  }

  private isCoarsest({ level, aggregated }: Stage): boolean {
    const isSmall = level.size <= Math.min(COARSEST, Math.sqrt(this.model.size));
    return aggregated.length === this.order.length || isSmall || (level as CoarseLevel).isTrivial;
  }

  private descend(stage: Stage): Stage & { level: CoarseLevel } {
    const component = this.order[stage.aggregated.length];
    if (stage.below?.level.component === component) return stage.below;
    const aggregated = [...stage.aggregated, component].sort((a, b) => a - b);
    if (this.models.size > MOST_MODELS) this.models.clear();
    const model = cached(this.models, aggregated.join(), () => coarseModel(this.model, aggregated));
    return (stage.below = stage.region.refill(() =>
      this.stageOf(new CoarseLevel(stage.level, component, model), aggregated),
    ));
  }

  /** SOR goes forward before the correction and backward after it, which makes a cycle symmetric. */
  private smoother(level: Level, backward: boolean, transposed: boolean = false): Smoother {
    const { smoother = 'sor', relaxation: omega } = this.tuning;
    if (smoother === 'sor')
      return sweeping(pointSweeper(level), { omega: omega ?? SOR_WEIGHT, backward }, transposed);
    const { space, forward, exit } = level;
    const splitting =
      smoother === 'jor' ? diagonal(space, exit, omega ?? JOR_WEIGHT) : powerSplitting(level);
    return richardson(space, forward, splitting, transposed);
  }

  private nonlinear(stage: Stage, x: Doubles): CycleLevel {
    const { level, zeros } = stage;
    const { sweeps = 1 } = this.tuning;
    return {
      isCoarsest: this.isCoarsest(stage),
      solveDirectly: () => {
        stage.below = stage.factors = undefined;
        if (level instanceof CoarseLevel && level.isTrivial) return;
        if (level instanceof CoarseLevel && level.size <= LARGEST_ELIMINATED)
          stage.factors = stage.region.refill(() => this.eliminate(level));
        else this.relaxCoarsest(level, zeros, x, false);
      },
      correct: (visit) => {
        this.smoother(level, false)(zeros, x, sweeps);
        const coarse = this.descend(stage);
        coarse.level.aggregate(x);
        visit(this.nonlinear(coarse, coarse.level.x));
        coarse.level.prolong(coarse.level.x, x, true);
        this.smoother(level, true)(zeros, x, sweeps);
      },
    };
  }

  /** The cycle for A·z = b on the levels as they stand. Its transpose swaps the two transfers. */
  private linear(stage: Stage, b: Doubles, z: Doubles, transposed: boolean): CycleLevel {
    const { level, below, factors } = stage;
    const { space, size, forward } = level;
    const { sweeps = 1 } = this.tuning;
    return {
      isCoarsest: this.isCoarsest(stage),
      solveDirectly: () => {
        if (factors) factors[transposed ? 'solveTransposed' : 'solve'](b, z);
        else if (!(level as CoarseLevel).isTrivial) this.relaxCoarsest(level, b, z, transposed);
      },
      correct: (visit) =>
        space.scope(() => {
          const coarse = below as NonNullable<typeof below>;
          const [r, sums, step] = [
            space.rawDoubles(size),
            space.rawDoubles(coarse.level.size),
            space.doubles(coarse.level.size),
          ];
          this.smoother(level, false, transposed)(b, z, sweeps);
          forward[transposed ? 'applyTransposed' : 'apply'](z, r);
          combine(space, 1, b, -1, r, r);
          coarse.level.restrict(r, sums, transposed);
          visit(this.linear(coarse, sums, step, transposed));
          coarse.level.prolong(step, r, !transposed);
          axpy(space, 1, r, z);
          this.smoother(level, true, transposed)(b, z, sweeps);
        }),
    };
  }

  private relaxCoarsest(level: Level, b: Doubles, x: Doubles, transposed: boolean): void {
    for (const backward of [false, true])
      this.smoother(level, backward, transposed)(b, x, COARSEST_SWEEPS);
  }

  /** Replaces the level's weights by its stationary vector, and returns the factors. */
  private eliminate({
    space,
    size,
    model,
    scales,
    support,
    x,
  }: CoarseLevel): Preconditioner | undefined {
    let { rates } = expandPlan(model.outgoing, size * size, scales);
    if (support) {
      // The other states lead straight into the closed class, and so get no weight.
      const list = new TripletList();
      forEachEntry(rates, (i, j, rate) => support[i] > 0 && list.add(i, j, rate));
      const inside = argmax(support);
      support.forEach((weight, i) => weight === 0 && list.add(i, inside, 1));
      rates = list.toCsr(size);
    }
    const total = norm1(space, x);
    const { kept } = gth(RateMatrix.load(space, rates), x, this.quiet);
    scale(space, total / norm1(space, x), x, x);
    return kept?.factors;
  }

  /** Components whose own equations are already well met are aggregated first. */
  private sortByResidual(x: Doubles): void {
    const { space, size, forward } = this.top.level;
    space.scope(() => {
      const r = space.rawDoubles(size);
      forward.apply(x, r);
      const norms = marginalsOf(this.model, r).map((own) =>
        own.reduce((sum, each) => sum + Math.abs(each), 0),
      );
      this.order.sort((a, b) => norms[a] - norms[b]);
    });
  }
}

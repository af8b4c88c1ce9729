// Multiplicative cycles, which improve the flows of each level and with them the levels below.
import type { Run } from '../../../base/run';
import { copy, fill, norm1 } from '../../../matrix/vector';
import type { CycleLevel } from '../../../numerics/multigrid/cycle';
import type { Doubles } from '../../../runtime/arrays';
import { gth } from '../../elimination/gth';
import type { EliminationPlan } from '../../elimination/plan';
import { LEAST_RATE } from '../aggregates';
import { type Link, normaliseFlows, type Stage } from './coarsen';

/** Constant interpolation corrects smooth errors by half or less, so corrections are enlarged. */
export interface Boldness {
  /** The over-correction is 2 − 2^−roots, a power that needs only square roots. */
  roots: number;
}

/** The last level of a multiplicative cycle. */
export class Bottom implements CycleLevel {
  readonly isCoarsest = true;

  constructor(
    readonly stage: Stage,
    private readonly run: Run,
    private readonly plan?: EliminationPlan,
  ) {}

  solveDirectly(): void {
    const { chain, flows } = this.stage;
    chain.space.scope(() =>
      gth(chain.toGenerator(), flows, this.run.quietly(), this.plan, Infinity),
    );
    normaliseFlows(chain.space, flows);
  }
}

export class Weighing implements CycleLevel {
  readonly isCoarsest = false;
  /** Each state's flow, over the flow out of its aggregate. */
  readonly weights: Doubles;
  private readonly outflows: Doubles;

  constructor(
    readonly stage: Stage,
    readonly link: Link,
    public coarse: Weighing | Bottom,
    readonly boldness: Boldness,
  ) {
    const { space, size } = stage.chain;
    this.weights = space.rawDoubles(size);
    this.outflows = space.rawDoubles(coarse.stage.chain.size);
  }

  /** Makes the weights and the next level agree with the flows of this one. */
  weigh(): void {
    const { chain, flows } = this.stage;
    this.aggregate();
    chain.space.kernels.divideGathered(
      0,
      chain.size,
      this.link.partOf,
      this.outflows,
      flows,
      this.weights,
    );
  }

  correct(visit: (coarse: CycleLevel) => void): void {
    const { chain, flows, spare } = this.stage;
    const { space } = chain;
    const ratios = this.coarse.stage.flows;
    chain.sweep('up', flows, spare);
    this.aggregate();
    visit(this.coarse);
    const unit = norm1(space, this.outflows) / norm1(space, ratios);
    space.kernels.stretchRatios(0, ratios.length, unit, this.boldness.roots, this.outflows, ratios);
    space.kernels.multiplyGathered(0, chain.size, this.link.partOf, ratios, flows, flows);
    chain.sweep('down', flows, spare);
  }

  private aggregate(): void {
    const { chain, flows } = this.stage;
    const { space, sources, values, spans } = chain;
    const coarse = this.coarse.stage;
    normaliseFlows(space, flows);
    fill(space, LEAST_RATE, coarse.chain.values);
    const arrays = [sources, this.link.images, values, 1, flows, coarse.chain.values] as const;
    space.team.run(
      'spread',
      spans.map((span) => [...span, ...arrays] as const),
    );
    coarse.chain.normalise(this.outflows);
    copy(space, this.outflows, coarse.flows);
  }
}

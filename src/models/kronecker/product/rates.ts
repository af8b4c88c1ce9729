import type { Doubles } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import type { Model, Term } from '../model/model';
import { type Flows, LinkMatrix } from './link-matrix';
import { makePlan } from './plan';
import { Shuffle } from './shuffle';

/** The rates N between different states, by source or by target, each term by its own algorithm. */
export class EventRates {
  readonly direct: LinkMatrix;
  readonly shuffles: readonly Shuffle[];
  /** No entry of a product has passed through more additions. */
  readonly longestSum: number;

  constructor(
    space: Workspace,
    model: Model,
    { direct, shuffled }: { direct: readonly Term[]; shuffled: readonly Term[] },
    level: number,
    outgoing: boolean,
  ) {
    this.direct = new LinkMatrix(space, makePlan({ ...model, terms: direct }, level, outgoing));
    this.shuffles = shuffled.map((term) => new Shuffle(space, model, term, outgoing));
    this.longestSum = this.shuffles.reduce(
      (sum, each) => sum + each.longestSum,
      this.direct.plan.longestSum,
    );
  }

  /** y ← diagonal∘x + sign·N·x */
  multiply(diagonal: Doubles, sign: number, x: Doubles, y: Doubles): void {
    this.direct.multiply(diagonal, sign, x, y);
    for (const shuffle of this.shuffles) shuffle.add(sign, x, y);
  }

  /** Adds N·(high + low) in twice the precision. */
  addFlows(high: Doubles, low: Doubles, flows: Flows): void {
    this.direct.addFlows(high, low, flows);
    for (const shuffle of this.shuffles) shuffle.addFlows(high, low, flows);
  }
}

import { sumError } from '../../../../assembly/portable/exact';
import { UNDERFLOW_FLOOR, UNIT_ROUNDOFF } from '../../../base/rounding';
import { argmax, axpy, fill, vectors } from '../../../matrix/vector';
import type { Sweeper } from '../../../numerics/relaxation';
import type { Operator } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';
import type { Rates, Side } from '../../../solver/operators/rates';
import { LARGEST_RATE } from '../model/events';
import type { Model } from '../model/model';
import { LinkMatrix, shares } from './link-matrix';
import { levelFor, makePlan } from './plan';
import { EventRates } from './rates';
import { divideTerms } from './shuffle';

/** Later factors can grow what underflow takes. */
const FLOOR = UNDERFLOW_FLOOR * LARGEST_RATE;

/** A matrix diagonal − N whose entries can be visited in order, as relaxation needs. */
export interface Sweepable {
  readonly space: Workspace;
  readonly size: number;
  readonly exit: Doubles;
  /** −Qᵀ */
  readonly forward: Operator;
  /** The rates into each state, and those out of it. */
  readonly into: () => LinkMatrix;
  readonly outOf: () => LinkMatrix;
}

export function pointSweeper({ into, outOf, exit }: Sweepable): Sweeper {
  return (transposed, sweep, b, x) => (transposed ? outOf : into)().sweep(sweep, exit, b, x);
}

/**
 * The generator Q of a Kronecker chain, in a workspace. Each rate is the exact product of an event's
 * numbers: the residual keeps what rounding it to a double would lose.
 */
export class KroneckerRates<M extends Model = Model> implements Rates, Sweepable {
  readonly size: number;
  readonly exit: Doubles;
  readonly forward: Operator;
  readonly sweep: Sweeper;
  readonly incoming: EventRates;
  readonly outgoing: EventRates;
  readonly into: () => LinkMatrix;
  readonly outOf: () => LinkMatrix;
  /** The share of a product's work that the shuffle algorithm saves. A sweep cannot use it. */
  readonly saving: number;
  /** The most roundings that a term suffers in one product, those of its rate included. */
  readonly roundings: number;
  /** 1 in the closed class and 0 elsewhere, if `confine` has been called. */
  support: Doubles | undefined;
  /** What `exit` lacks of the exact sums. */
  private readonly exitLow: Doubles;
  /** The relative error of a sum of flows, after Ogita, Rump and Oishi (2005), with room for the rates' own. */
  private readonly slack: number;

  constructor(
    readonly space: Workspace,
    readonly model: M,
    level: number = levelFor(model),
  ) {
    const size = (this.size = model.size);
    const division = divideTerms(model);
    const [incoming, outgoing] = [false, true].map(
      (side) => new EventRates(space, model, division, level, side),
    );
    [this.incoming, this.outgoing, this.saving] = [incoming, outgoing, division.saving];
    [this.into, this.outOf] = [incoming, outgoing].map(({ direct, shuffles }) =>
      space.lazy(() =>
        shuffles.length === 0
          ? direct
          : new LinkMatrix(space, makePlan(model, level, direct.plan.outgoing)),
      ),
    );
    this.roundings =
      Math.max(incoming.longestSum, outgoing.longestSum) + 2 * model.parts[0].sizes.length + 8;
    this.slack = 16 * (this.roundings * UNIT_ROUNDOFF) ** 2;

    const [exit, exitLow] = ([this.exit, this.exitLow] = vectors(space, size, 2));
    space.scope(() => {
      const [ones, zeros, sizes] = vectors(space, size, 3);
      fill(space, 1, ones);
      outgoing.addFlows(ones, zeros, [exit, exitLow, sizes]);
    });
    for (let i = 0; i < size; i++) {
      const sum = exit[i] + exitLow[i];
      exitLow[i] = sumError(exit[i], exitLow[i], sum);
      exit[i] = sum;
    }
    this.sweep = pointSweeper(this);
    this.forward = {
      size,
      apply: (x, y) => incoming.multiply(exit, -1, x, y),
      applyTransposed: (x, y) => outgoing.multiply(exit, -1, x, y),
    };
  }

  /**
   * Makes this the generator of one closed class, for vectors that are 0 outside it. The other
   * states get a fast way out of the chain, so that they add no null vector and slow no solver.
   */
  confine(support: Doubles): void {
    const { exit, size } = this;
    const escape = exit[argmax(exit)];
    for (let i = 0; i < size; i++) if (support[i] === 0) exit[i] += escape;
    this.support = support;
  }

  residual(
    high: Doubles,
    low: Doubles,
    r: Doubles,
    ceiling: Doubles,
    side: Side = 'forward',
  ): void {
    const { size, slack, support } = this;
    this.balance(side === 'forward' ? this.incoming : this.outgoing, high, low, r, ceiling);
    for (let i = 0; i < size; i++) ceiling[i] = Math.abs(r[i]) + slack * ceiling[i] + FLOOR;
    if (support) this.space.kernels.multiplyEach(0, size, support, ceiling, ceiling);
  }

  descent(h: Doubles, out: Doubles): void {
    const { space, size, slack, support } = this;
    space.scope(() => {
      const [zeros, sizes] = vectors(space, size, 2);
      this.balance(this.outgoing, h, zeros, out, sizes);
      for (let i = 0; i < size; i++)
        out[i] = support?.[i] === 0 ? 1 : -out[i] - slack * sizes[i] - FLOOR;
    });
  }

  /** net ← (N − exit)·(high + low), rounded once, and sizes ← the magnitudes of its terms. */
  private balance(
    rates: EventRates,
    high: Doubles,
    low: Doubles,
    net: Doubles,
    sizes: Doubles,
  ): void {
    const { space, size, exit, exitLow } = this;
    space.scope(() => {
      const flows = [net, space.rawDoubles(size), sizes] as const;
      space.team.run(
        'startFlows',
        shares(space, 0, size, size).map((range) => [...range, exit, exitLow, high, low, ...flows]),
      );
      rates.addFlows(high, low, flows);
      axpy(space, 1, flows[1], net);
    });
  }
}

/** The highest order of BDF that is stable for every chain. */
const SAFE_ORDER = 2;
/** So many steps without this growth are a stall. */
const STALL = { steps: 100, growth: 1.5 };
/** The safe order is kept until the steps have grown this much, or for so many steps. */
const RETREAT = { steps: 100, growth: 30 };
/** If one more order leaves this share of the error, the steps do not resolve what limits them. */
const UNRESOLVED = 0.25;

/**
 * BDF of orders 3 to 5 amplifies a mode that circles while it decays, as on a ring of states. The
 * steps then stall for ever at the edge of stability, held there by an oscillation that the chain
 * has long lost. This notices that, and retreats to a safe order until the steps are past the edge.
 */
export class StabilityWatch {
  private isRetreating = false;
  /** The steps since the present stall or retreat began, and their length then. */
  private steps = 0;
  private length = 0;

  /** Hears of a step, and returns the highest order for the next. */
  ceiling(length: number): number {
    const hasGrown = length > this.length * (this.isRetreating ? RETREAT : STALL).growth;
    const isOver = hasGrown || (this.isRetreating && this.steps >= RETREAT.steps);
    if (isOver) [this.isRetreating, this.steps, this.length] = [false, 0, length];
    this.steps++;
    return this.isRetreating ? SAFE_ORDER : Infinity;
  }

  /** Hears the ratio of the error at `order` to that at the order below. */
  compare(order: number, ratio: number): void {
    if (order <= SAFE_ORDER || this.steps < STALL.steps || !(ratio > UNRESOLVED)) return;
    [this.isRetreating, this.steps] = [true, 0];
  }
}

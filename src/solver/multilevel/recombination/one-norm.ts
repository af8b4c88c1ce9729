// The feasible combination whose residual has the least 1-norm, by the ellipsoid method with deep
// cuts (Miller 2012, sections 4.4 and 4.5).
import { dot, norm1 } from '../../../matrix/vector';
import type { Doubles } from '../../../runtime/arrays';
import { along, inner, type SearchSpace } from './search-space';

const MOST_CUTS = 400;
/** The search ends within this share of the latest residual from the minimum. */
const ACCURACY = 0.01;

/** The points y with (y − centre)ᵀ·D⁻¹·(y − centre) ≤ 1. */
class Ellipsoid {
  centre: number[];
  private d: number[][];

  constructor(dimension: number, radius: number) {
    const zeros = (this.centre = new Array<number>(dimension).fill(0));
    this.d = zeros.map((_, i) => zeros.map((_, j) => (i === j ? radius ** 2 : 0)));
  }

  /** The most that g·y differs from g·centre. */
  reach(g: number[]): number {
    return Math.sqrt(
      inner(
        g,
        this.d.map((row) => inner(row, g)),
      ),
    );
  }

  /** Shrinks to the part where g·(y − centre) ≤ −depth. False if nothing is left. */
  cut(g: number[], depth: number): boolean {
    const m = g.length;
    const reach = this.reach(g);
    const alpha = depth / reach;
    if (!(alpha < 1)) return false;
    const axis = this.d.map((row) => inner(row, g) / reach);
    this.centre = along(this.centre, -(1 + alpha * m) / (m + 1), axis);
    const sigma = m === 1 ? 0 : (2 * (1 + alpha * m)) / ((m + 1) * (1 + alpha));
    const delta = m === 1 ? (1 - alpha) ** 2 / 4 : (m * m * (1 - alpha * alpha)) / (m * m - 1);
    this.d = this.d.map((row, i) =>
      along(row, -sigma * axis[i], axis).map((entry) => delta * entry),
    );
    return true;
  }
}

function lowest(x: Doubles): number {
  let at = 0;
  for (let i = 1; i < x.length; i++) if (x[i] < x[at]) at = i;
  return at;
}

export function minimiseOneNorm(search: SearchSpace): number[] {
  const { space, latest, directions, floor } = search;
  const vector = space.rawDoubles(latest.x.length);
  const start = norm1(space, latest.r);
  // A better residual differs from the latest by at most twice its 1-norm, in either norm.
  const ellipsoid = new Ellipsoid(directions.length, 2 * start);
  let [best, upper, lower] = [ellipsoid.centre, start, 0];
  for (let cuts = 0, going = true; going && cuts < MOST_CUTS; cuts++) {
    const z = ellipsoid.centre;
    search.evaluate('x', z, vector);
    const i = lowest(vector);
    if (vector[i] < floor) {
      const normal = search.gradient(i);
      const length = Math.hypot(...normal);
      going = ellipsoid.cut(
        normal.map((entry) => -entry / length),
        (floor - vector[i]) / length,
      );
      continue;
    }
    search.evaluate('r', z, vector);
    const value = norm1(space, vector);
    if (value < upper) [best, upper] = [z, value];
    for (let k = 0; k < vector.length; k++) vector[k] = vector[k] < 0 ? -1 : 1;
    const subgradient = directions.map(({ r }) => dot(space, r, vector));
    lower = Math.max(lower, value - ellipsoid.reach(subgradient));
    going = upper - lower > ACCURACY * start && ellipsoid.cut(subgradient, value - upper);
  }
  return best;
}

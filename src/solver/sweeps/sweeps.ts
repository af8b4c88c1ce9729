import { vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Side } from '../operators/rates';

/** The inner products of a vector y and its image z, with each other and with the shadow vector s. */
export interface InnerProducts {
  yy: number;
  yz: number;
  zz: number;
  sy: number;
  sz: number;
}

/** Adds a·x to y unless x is y, and puts the image of that in z. */
export type SweptProduct = (a: number, x: Doubles, y: Doubles, z: Doubles) => InnerProducts;

/**
 * A stored chain between two sweeps. With pivots D, and F and R for the falling and the rising rates
 * over them, the backward side is (I − F)⁻¹·D⁻¹·(−Q)·(I − R)⁻¹ and the forward side its transpose. A
 * product then reads each rate only once (Eisenstat, 1981).
 */
export interface Sweeps {
  /** The length of the vectors between the sweeps, which have an order of their own. */
  readonly size: number;
  /** Turns a residual of the chain's equations into a new vector between the sweeps. */
  enter(side: Side, r: Doubles): Doubles;
  /** A vector of zeros in which to gather a solution. It may be `step` itself, if that is zero. */
  gatherFor(step: Doubles): Doubles;
  /** Turns that solution into one of the chain's equations, and adds it to `step`. */
  leave(side: Side, x: Doubles, step: Doubles): void;
  /** Its inner products are weighted by `weights`, and its vectors belong to the present scope. */
  product(side: Side, weights?: Doubles): SweptProduct;
}

/** Each thread's sums get cache lines of their own. */
const SUMS = 16;
const SHADOWS = 1024;

/** What the kernel `addInnerProducts` needs, for so many threads. */
export class InnerSums {
  readonly shadows: Doubles;
  readonly parts: Doubles[];

  constructor(space: Workspace, threads: number) {
    this.shadows = space.rawDoubles(SHADOWS);
    space.kernels.fillScrambled(0, SHADOWS, SHADOWS, this.shadows);
    this.parts = vectors(space, SUMS, threads);
  }

  /** The totals, which then start afresh. */
  take(): InnerProducts {
    const total = (k: number): number =>
      this.parts.reduce((sum, part) => sum + part[k] + part[k + 1], 0);
    const products = { yy: total(0), yz: total(2), zz: total(4), sy: total(6), sz: total(8) };
    for (const part of this.parts) part.fill(0);
    return products;
  }
}

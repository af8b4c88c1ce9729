import { constant, divideEach, multiplyEach } from '../matrix/vector';
import type { Doubles, Ints } from '../runtime/arrays';
import { pieces } from '../runtime/threads/split';
import type { Region } from '../runtime/workspace';
import type { Side } from './operators/rates';
import type { StoredRates } from './operators/stored';

/** The inner products of a vector y and its image z, with each other and with the shadow vector s. */
export interface Products {
  yy: number;
  yz: number;
  zz: number;
  sy: number;
  sz: number;
}

/** Each block's sums get cache lines of their own. */
const SUMS = 16;
const SHADOWS = 1024;
/** Blocks are not worth their threads if more than this share of the rates leads between them. */
const MOST_CROSSING = 0.25;

type Block = readonly [top: number, bottom: number];
type Crossings = readonly [sources: Ints, targets: Ints, shares: Doubles];

/**
 * A stored chain between two sweeps. With pivots D, and F and R for the falling and the rising rates
 * over them, the backward side is (I − F)⁻¹·D⁻¹·(−Q)·(I − R)⁻¹ and the forward side its transpose. A
 * product then reads each rate only once (Eisenstat, 1981).
 */
export class Sweeps {
  /** 1 / D */
  private readonly inverse: Doubles;
  private readonly shadows: Doubles;
  private readonly sums: Doubles;
  /** Each is swept apart from the others, and so by a thread of its own. */
  private blocks: Block[];
  private crossings: Crossings | undefined;
  private readonly region: Region;

  /** They start as symmetric Gauss–Seidel, whose pivots are the exit rates. */
  constructor(readonly rates: StoredRates) {
    const { space, size, exit } = rates;
    this.inverse = constant(space, size, 1);
    divideEach(space, this.inverse, exit, this.inverse);
    const shadows = (this.shadows = space.rawDoubles(SHADOWS));
    space.kernels.fillScrambled(0, Math.min(size + 1, SHADOWS), size, shadows);
    this.sums = space.rawDoubles(SUMS * space.team.size);
    this.blocks = [[0, size]];
    this.region = space.region();
  }

  /** Shares the states among the threads, and takes incomplete factors with this `lumping`. */
  retune(lumping: number): void {
    const { rates, inverse } = this;
    const { space, size, triangles, exit } = rates;
    const list = (room: number, into: Crossings): number =>
      this.blocks.reduce(
        (used, block) =>
          space.kernels.listCrossings(...block, ...triangles, inverse, used, room, ...into),
        0,
      );
    this.blocks = pieces(0, size, space.team.size, 16);
    let crossing = this.blocks.length > 1 ? list(0, [triangles[1], triangles[1], exit]) : 0;
    if (crossing > MOST_CROSSING * rates.entries) [this.blocks, crossing] = [[[0, size]], 0];
    space.scope(() => {
      const rest = [lumping, exit, space.rawDoubles(size), space.rawInts(size), inverse] as const;
      space.team.run(
        'findPivots',
        this.blocks.map((block) => [...block, ...triangles, ...rest]),
      );
    });
    this.crossings = this.region.refill(() =>
      crossing > 0
        ? [space.rawInts(crossing), space.rawInts(crossing), space.rawDoubles(crossing)]
        : undefined,
    );
    if (this.crossings) list(crossing, this.crossings);
  }

  /** Turns a residual of the chain's own equations into one between the sweeps. */
  enter(side: Side, r: Doubles): void {
    if (side === 'backward') multiplyEach(this.rates.space, this.inverse, r, r);
    this.sweep(side, 1, r);
  }

  /** Turns a solution between the sweeps into one of the chain's own equations. */
  leave(side: Side, x: Doubles): void {
    this.sweep(side, 0, x);
    if (side === 'forward') multiplyEach(this.rates.space, this.inverse, x, x);
  }

  /**
   * Makes the product of one side. It adds a·x to y, and puts the image of that in z. Its inner
   * products are weighted by `weights`, and its vectors belong to the present scope.
   */
  product(
    side: Side,
    weights?: Doubles,
  ): (a: number, x: Doubles, y: Doubles, z: Doubles) => Products {
    const { rates, blocks, crossings, inverse, shadows, sums } = this;
    const { space, size, triangles, exit } = rates;
    const pull = Number(side === 'backward');
    const t = space.doubles(size);
    const sweeps = blocks.map((block) => [pull, ...block, ...triangles, inverse] as const);
    const own = blocks.map((_, b) => sums.subarray(SUMS * b));
    const total = (k: number): number =>
      own.reduce((sum, each) => sum + each[2 * k] + each[2 * k + 1], 0);
    return (a, x, y, z) => {
      sums.fill(0);
      space.team.run(
        'sweepDown',
        sweeps.map((each) => [...each, exit, a, x, y, t, z]),
      );
      if (crossings) {
        const [sources, targets, shares] = crossings;
        const [from, to] = pull ? [targets, sources] : [sources, targets];
        space.kernels.spread(0, shares.length, from, to, shares, -1, t, z);
      }
      const rest = [shadows, weights ?? y, y, t, z] as const;
      space.team.run(
        'sweepUp',
        sweeps.map((each, b) => [...each, ...rest, own[b]]),
      );
      return { yy: total(0), yz: total(1), zz: total(2), sy: total(3), sz: total(4) };
    };
  }

  private sweep(side: Side, up: 0 | 1, y: Doubles): void {
    const { space, triangles } = this.rates;
    const pull = Number(side === 'backward');
    space.team.run(
      'sweepTriangle',
      this.blocks.map((block) => [up, pull, ...block, ...triangles, this.inverse, y]),
    );
  }
}

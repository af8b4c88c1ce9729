// A generator in one copy of its rates. `StoredRates` with ILU(0) holds five, and on a large model
// filling those takes as long as the iterations do.
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { type Csr, emptyResident, longestRow, type ResidentCsr } from '../../matrix/csr';
import { axpy, constant, divideEach, fill, multiplyEach, scale } from '../../matrix/vector';
import type { KrylovMethod, LinearSolver, Operator, Preconditioner } from '../../numerics/system';
import type { Doubles, Ints } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Rates } from './rates';

/** More than all that underflow can take from one row of a residual. */
const UNDERFLOW_FLOOR = 2 ** -1000;
/** The engine compiles a function that is called often better than one long loop. */
const ROWS_A_CALL = 1024;
/** So does WebAssembly, whose first call runs unoptimised to its end. */
const ROWS_A_KERNEL = 1 << 16;

/** −Qᵀ, whose null space the stationary vector spans, or −Q, which gives hitting times. */
type Side = 'forward' | 'backward';
/** The rates to earlier states, and those to later ones. */
type Triangles = readonly [falling: ResidentCsr, rising: ResidentCsr];

function arraysOf({ starts, columns, values }: ResidentCsr): [Ints, Ints, Doubles] {
  return [starts, columns, values];
}

function inPieces(size: number, length: number, work: (from: number, to: number) => void): void {
  for (let from = 0; from < size; from += length) work(from, Math.min(from + length, size));
}

function countFalling({ starts, columns }: Csr, from: number, to: number): number {
  let count = 0;
  for (let i = from; i < to; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end && columns[k] < i; k++) count++;
  }
  return count;
}

function fillTriangles(rates: Csr, from: number, to: number, out: Triangles, exit: Doubles): void {
  const { starts, columns, values } = rates;
  const [fallStarts, fallColumns, fallValues] = arraysOf(out[0]);
  const [riseStarts, riseColumns, riseValues] = arraysOf(out[1]);
  for (let i = from, k = starts[i], f = fallStarts[i], r = riseStarts[i]; i < to; i++) {
    const end = starts[i + 1];
    let sum = 0;
    for (; k < end && columns[k] < i; k++, f++) {
      fallColumns[f] = columns[k];
      sum += fallValues[f] = values[k];
    }
    for (; k < end; k++, r++) {
      riseColumns[r] = columns[k];
      sum += riseValues[r] = values[k];
    }
    fallStarts[i + 1] = f;
    riseStarts[i + 1] = r;
    exit[i] = sum;
  }
}

function split(space: Workspace, rates: Csr, exit: Doubles): Triangles {
  const { rows, starts } = rates;
  let falling = 0;
  inPieces(rows, ROWS_A_CALL, (from, to) => (falling += countFalling(rates, from, to)));
  const out = [
    emptyResident(space, rows, rows, falling),
    emptyResident(space, rows, rows, starts[rows] - falling),
  ] as const;
  // Fresh pages cost more than the copying, and the threads can share their first touch.
  for (const { values } of out) fill(space, 0, values);
  inPieces(rows, ROWS_A_CALL, (from, to) => fillTriangles(rates, from, to, out, exit));
  return out;
}

/** The generator of an irreducible chain, laid out for symmetric Gauss–Seidel. */
export class SweptGenerator implements Rates {
  readonly size: number;
  readonly exit: Doubles;
  readonly forward: Operator;
  private readonly triangles: Triangles;
  private readonly inverse: Doubles;
  /** Zeros between uses. */
  private readonly spare: Doubles;
  private readonly longest: number;

  constructor(
    readonly space: Workspace,
    rates: Csr,
  ) {
    const size = (this.size = rates.rows);
    const exit = (this.exit = space.rawDoubles(size));
    this.triangles = split(space, rates, exit);
    this.inverse = constant(space, size, 1);
    divideEach(space, this.inverse, exit, this.inverse);
    this.spare = space.doubles(size);
    this.longest = longestRow(rates);
    this.forward = {
      size,
      apply: (x, y) => {
        multiplyEach(space, exit, x, y);
        scale(space, -1, y, y);
        for (const each of this.triangles)
          space.kernels.addTransposed(size, ...arraysOf(each), x, y);
        scale(space, -1, y, y);
      },
      applyTransposed: (x, y) => this.sumFalls(x, 0, y),
    };
  }

  /** The slack is that of `StoredRates`, for a state with a rate from every other, and one to it. */
  residual(high: Doubles, low: Doubles, r: Doubles, ceiling: Doubles): void {
    const { space, size, spare } = this;
    fill(space, 0, r);
    fill(space, 0, ceiling);
    inPieces(size, ROWS_A_CALL, (from, to) => {
      for (const each of this.triangles)
        space.kernels.moveFlows(from, to, ...arraysOf(each), high, low, r, spare, ceiling);
    });
    const slack = 8 * ((2 * size + 4) * UNIT_ROUNDOFF) ** 2;
    space.kernels.closeFlows(0, size, slack, UNDERFLOW_FLOOR, r, spare, ceiling);
    fill(space, 0, spare);
  }

  /** The slack is that of `StoredRates`, with room for rounding each triangle's sum. */
  descent(h: Doubles, out: Doubles): void {
    this.sumFalls(h, 1.01 * (this.longest + 8) * UNIT_ROUNDOFF, out);
  }

  /**
   * Replaces a distribution by the time that it spends in each state while it only rises, and then
   * only falls. A point mass is no start for `solver`, whose correction may cancel it altogether.
   */
  spread(x: Doubles): void {
    multiplyEach(this.space, this.inverse, x, x);
    this.sweep('forward', 'up', x, x);
    this.sweep('forward', 'down', x, x);
  }

  /**
   * A Krylov method between the two sweeps: the upward one preconditions on the left, and the
   * downward one on the right. A product then reads each rate only once (Eisenstat, 1981).
   */
  solver(method: KrylovMethod, side: Side): LinearSolver {
    const { space, size, inverse } = this;
    const apart = (): never => {
      throw new Error('Only a method that calls `solveAndApply` can run between the sweeps.');
    };
    const operator = { size, apply: apart, applyTransposed: apart };
    const preconditioner: Preconditioner = {
      solve: apart,
      solveTransposed: apart,
      solveAndApply: (r, z, image) => {
        this.sweep(side, 'down', r, z);
        this.sweep(side, 'up', r, image, z);
      },
    };
    return (b, x, monitor) => {
      multiplyEach(space, inverse, b, b);
      this.sweep(side, 'up', b, b);
      space.scope(() => method({ space, operator, preconditioner }, b, x, monitor));
      fill(space, 0, this.spare);
    };
  }

  private sweep(side: Side, way: 'up' | 'down', v: Doubles, out: Doubles, prior?: Doubles): void {
    const { size, spare } = this;
    const { pushSweep, pullSweep } = this.space.kernels;
    const isForward = side === 'forward';
    const rows = arraysOf(this.triangles[Number(isForward === (way === 'up'))]);
    const terms = [this.inverse, v, Number(prior !== undefined), prior ?? v] as const;
    const work = isForward || prior ? spare : out;
    inPieces(size, ROWS_A_KERNEL, (from, to) => {
      const [first, end] = way === 'up' ? [from, to] : [size - 1 - from, size - 1 - to];
      (isForward ? pushSweep : pullSweep)(first, end, ...rows, ...terms, work, out);
    });
  }

  /** out ← Σⱼ qᵢⱼ(hᵢ − hⱼ) − slack·Σⱼ qᵢⱼ|hᵢ − hⱼ| */
  private sumFalls(h: Doubles, slack: number, out: Doubles): void {
    const { space, size, spare } = this;
    const [falling, rising] = this.triangles;
    space.kernels.descent(0, size, ...arraysOf(falling), h, slack, out);
    space.kernels.descent(0, size, ...arraysOf(rising), h, slack, spare);
    axpy(space, 1, spare, out);
    fill(space, 0, spare);
  }
}

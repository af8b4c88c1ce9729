// Elimination of one point at a time, where each method chooses the order and the fill.
import { InputError } from '../../base/errors';
import { count } from '../../base/phrases';
import type { Run } from '../../base/run';
import { TripletList } from '../../matrix/assemble';
import { entryCount, makeResident } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { forEachEntry, splitOf } from '../../numerics/sparse';
import type { BuiltPreconditioner } from '../settings';
import type { Reduction } from './reduction';

/** The graph lives on the JavaScript heap, whose limit ends the program without an error. */
const MOST_ENTRIES = 6_000_000;
/** Eliminating a point costs the square of its neighbours. */
const MOST_NEIGHBOURS = 2000;
const PIVOTS_BETWEEN_REPORTS = 1024;
/** A pivot below this share of the first diagonal is rounding, in a singular matrix. */
const NEGLIGIBLE = 1e-11;

/** An eliminated point's neighbours, with its column over its pivot, and its row. */
export interface Pivot {
  readonly neighbours: number[];
  readonly column: number[];
  readonly row: number[];
}

function checkLimit(amount: number, most: number, what: string): void {
  if (amount <= most) return;
  const problem = `This factorisation takes at most ${count(most)} ${what}, and the matrix needs more.`;
  throw new InputError('TOO_LARGE', problem, 'Use ruge-stuben or smoothed-aggregation.');
}

/** A partly factored matrix, with a symmetric pattern. */
export class EliminationGraph {
  /** The entries off the diagonal, by column. */
  readonly rows: Map<number, number>[];
  readonly diagonal: Float64Array;
  private readonly order: number[] = [];
  private readonly inverses: number[] = [];
  /** The negated factors, in the numbering of the matrix. */
  private readonly lower = new TripletList();
  private readonly upper = new TripletList();
  private entries = 0;

  constructor(
    private readonly matrix: SplitMatrix,
    private readonly run: Run,
  ) {
    checkLimit(entryCount(matrix.couplings) + matrix.size, MOST_ENTRIES, 'entries');
    this.rows = Array.from({ length: matrix.size }, () => new Map());
    this.diagonal = new Float64Array(matrix.size);
    forEachEntry(matrix, (i, j, value) => this.add(i, j, value));
    for (const row of this.rows) checkLimit(row.size, MOST_NEIGHBOURS, 'entries in a row');
  }

  at(i: number, j: number): number {
    return this.rows[i].get(j) ?? 0;
  }

  /** |aᵢⱼ| + |aⱼᵢ| */
  weight(i: number, j: number): number {
    return Math.abs(this.at(i, j)) + Math.abs(this.at(j, i));
  }

  add(i: number, j: number, value: number): void {
    if (i === j) return void (this.diagonal[i] += value);
    const before = this.rows[i].get(j);
    this.rows[i].set(j, (before ?? 0) + value);
    if (before !== undefined) return;
    this.rows[j].set(i, 0);
    checkLimit((this.entries += 2), MOST_ENTRIES, 'entries');
  }

  /** Removes the edge between i and j, and keeps the row sums. */
  lump(i: number, j: number): void {
    this.diagonal[i] += this.at(i, j);
    this.diagonal[j] += this.at(j, i);
    this.rows[i].delete(j);
    this.rows[j].delete(i);
    this.entries -= 2;
  }

  /** The edges that joining `parent` to all neighbours of i would add. */
  fillFrom(i: number, parent: number): number {
    let edges = 0;
    for (const j of this.rows[i].keys()) if (j !== parent && !this.rows[parent].has(j)) edges++;
    return edges;
  }

  /** Moves a point into the factors. The caller subtracts what it keeps of column × row. */
  eliminate(i: number): Pivot {
    checkLimit(this.rows[i].size, MOST_NEIGHBOURS, 'entries in a row');
    const inverse =
      Math.abs(this.diagonal[i]) > NEGLIGIBLE * Math.abs(this.matrix.diagonal[i])
        ? 1 / this.diagonal[i]
        : 0;
    const [neighbours, row] = [[...this.rows[i].keys()], [...this.rows[i].values()]];
    const column = neighbours.map((j) => inverse * this.at(j, i));
    neighbours.forEach((j, k) => {
      this.lower.add(j, i, -column[k]);
      this.upper.add(i, j, -inverse * row[k]);
      this.rows[j].delete(i);
    });
    this.rows[i].clear();
    this.entries -= 2 * neighbours.length;
    this.inverses.push(inverse);
    if (this.order.push(i) % PIVOTS_BETWEEN_REPORTS === 0)
      this.run.report('setup', 0, this.order.length / this.rows.length);
    return { neighbours, column, row };
  }

  /** The factors so far, and the matrix that is left. */
  reduction(): Reduction {
    const { space, size } = this.matrix;
    const fine = this.order.length;
    const placeOf = new Int32Array(size).fill(-1);
    this.order.forEach((i, place) => (placeOf[i] = place));
    for (let i = 0, place = fine; i < size; i++) if (placeOf[i] < 0) placeOf[i] = place++;
    const left = new TripletList();
    placeOf.forEach((place, i) => {
      if (place >= fine) left.add(place - fine, place - fine, this.diagonal[i]);
      for (const [j, value] of this.rows[i]) left.add(place - fine, placeOf[j] - fine, value);
    });
    const [l, u] = [this.lower, this.upper].map((factor) => {
      const { starts, columns, values } = factor.toCsr(size);
      const placed = new TripletList(values.length);
      for (let i = 0; i < size; i++)
        for (let k = starts[i]; k < starts[i + 1]; k++)
          placed.add(placeOf[i], placeOf[columns[k]], values[k]);
      return makeResident(space, placed.toCsr(size));
    });
    const [inverse, work] = [space.rawDoubles(size), space.rawDoubles(size)];
    inverse.fill(1).set(this.inverses);
    return {
      schur: splitOf(space, left.toCsr(size - fine)),
      forward(r, coarseB) {
        for (let i = 0; i < size; i++) work[placeOf[i]] = r[i];
        space.kernels.solveLower(size, l.starts, l.columns, l.values, work, work);
        coarseB.set(work.subarray(fine));
      },
      backward(_, coarseX, z) {
        work.set(coarseX, fine);
        space.kernels.solveUpper(size, u.starts, u.columns, u.values, inverse, work);
        for (let i = 0; i < size; i++) z[i] = work[placeOf[i]];
      },
    };
  }
}

/** The preconditioner of a reduction that has left no point. */
export function completed({ schur, forward, backward }: Reduction): BuiltPreconditioner {
  const nothing = schur.diagonal;
  return {
    solve(r, z) {
      forward(r, nothing);
      backward(r, nothing, z);
    },
  };
}

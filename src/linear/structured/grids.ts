// Nested grids, each with every second point of the one before.
import { TripletList } from '../../matrix/assemble';
import type { Splitting } from '../../numerics/multigrid/ruge-stuben';
import type { Nesting } from '../multigrid/classical';

/** A grid, and its points that are also on the next. */
export class GridLevel implements Splitting {
  readonly count: number;
  readonly coarseIndex: Int32Array;
  readonly coarseGrid: number[];

  constructor(readonly grid: readonly number[]) {
    this.coarseIndex = new Int32Array(grid.reduce((a, b) => a * b));
    let count = 0;
    for (let i = 0; i < this.coarseIndex.length; i++)
      this.coarseIndex[i] = this.axesBetween(i).length === 0 ? count++ : -1;
    this.count = count;
    this.coarseGrid = grid.map((length) =>
      length < 3 ? length : (length >> 1) + Number(length % 4 === 1),
    );
  }

  private stride(axis: number): number {
    return axis === 0 ? 1 : this.grid[axis - 1] * this.stride(axis - 1);
  }

  coordinate(i: number, axis: number): number {
    return Math.floor(i / this.stride(axis)) % this.grid[axis];
  }

  /** The point one step to the `side` −1, 0 or 1, or −1 outside the grid. From −1 it is −1. */
  step(i: number, axis: number, side: number): number {
    const to = this.coordinate(i, axis) + side;
    return i >= 0 && to >= 0 && to < this.grid[axis] ? i + side * this.stride(axis) : -1;
  }

  /**
   * The axes along which a point lies between coarse ones. An axis of 2ᵏ + 1 points keeps its ends,
   * and one of 2ᵏ − 1 loses them, so that either keeps its form.
   */
  axesBetween(i: number): number[] {
    const axes: number[] = [];
    this.grid.forEach((length, axis) => {
      if (length >= 3 && this.coordinate(i, axis) % 2 === Number(length % 4 === 1)) axes.push(axis);
    });
    return axes;
  }

  /** The interpolation that takes the mean of each point's parents. One outside the grid is 0. */
  private averaging(parentsOf: (i: number, axes: number[]) => number[]): Nesting {
    const { count, coarseIndex } = this;
    const entries = new TripletList(3 * coarseIndex.length);
    for (let i = 0; i < coarseIndex.length; i++) {
      const parents = parentsOf(i, this.axesBetween(i));
      for (const j of parents) if (j >= 0) entries.add(i, coarseIndex[j], 1 / parents.length);
    }
    return { count, coarseIndex, p: entries.toCsr(coarseIndex.length, count) };
  }

  /** Interpolation from the corners of a cell. */
  multilinear(): Nesting {
    return this.averaging((i, axes) =>
      axes.reduce(
        (points, axis) => points.flatMap((j) => [this.step(j, axis, -1), this.step(j, axis, 1)]),
        [i],
      ),
    );
  }

  /** Interpolation on triangles or tetrahedra: from the two ends of the edge that a point halves. */
  linear(): Nesting {
    return this.averaging((i, axes) =>
      [-1, 1].map((side) => axes.reduce((j, axis) => this.step(j, axis, side), i)),
    );
  }
}

/** Gives the finest level, and then a coarser one at each call. */
export function gridLevels(finest: readonly number[]): () => GridLevel {
  let grid = finest;
  return () => {
    const level = new GridLevel(grid);
    grid = level.coarseGrid;
    return level;
  };
}

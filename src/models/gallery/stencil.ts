import { checkSize } from '../../matrix/limits';

/** A matrix in compressed rows, and the grid whose points are its unknowns. */
export interface GridMatrix {
  shape: [number, number];
  indptr: Int32Array;
  indices: Int32Array;
  data: Float64Array;
  /** The points along each axis. The first index varies fastest. */
  grid: number[];
}

/**
 * How strongly the point at `position` is drawn to its neighbour one step along `axis`, on the
 * `side` −1 or 1. Positions count from 1, so the boundary is at 0 and at the size plus 1.
 */
export type Pull = (position: readonly number[], axis: number, side: number) => number;

/** Differences on a square or cube of interior points, with zero on the boundary. */
export function starStencil(size: number, dimensions: number, pull: Pull): GridMatrix {
  const rows = size ** dimensions;
  const entries = rows + 2 * dimensions * (rows - rows / size);
  checkSize('The model has', rows, entries);
  const [indptr, indices, data] = [
    new Int32Array(rows + 1),
    new Int32Array(entries),
    new Float64Array(entries),
  ];
  const position = new Array<number>(dimensions).fill(1);
  const strides = position.map((_, axis) => size ** axis);
  let used = 0;
  const link = (i: number, axis: number, side: number): number => {
    const weight = pull(position, axis, side);
    if (position[axis] !== (side < 0 ? 1 : size)) {
      indices[used] = i + side * strides[axis];
      data[used++] = -weight;
    }
    return weight;
  };
  for (let i = 0; i < rows; indptr[++i] = used) {
    let sum = 0;
    for (let axis = dimensions - 1; axis >= 0; axis--) sum += link(i, axis, -1);
    const centre = used++;
    for (let axis = 0; axis < dimensions; axis++) sum += link(i, axis, 1);
    indices[centre] = i;
    data[centre] = sum;
    for (let axis = 0; axis < dimensions && ++position[axis] > size; axis++) position[axis] = 1;
  }
  return { shape: [rows, rows], indptr, indices, data, grid: position.map(() => size) };
}

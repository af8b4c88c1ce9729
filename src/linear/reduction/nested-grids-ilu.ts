import { identityOrder } from '../../matrix/vector';
import { entryOf } from '../../numerics/sparse';
import type { Builder } from '../settings';
import { gridLevels } from '../structured/grids';
import { completed, EliminationGraph } from './graph';

/** The drop tolerance on the finest grid, and its ratio from one grid to the next in 2-D and 3-D. */
const DROP_TOLERANCE = 0.2;
const [PLANE_RATIO, SPACE_RATIO] = [0.2, 0.1];

/**
 * The points grid by grid from the finest, and the coarsest grid that each is on. Within a grid the
 * midpoints of edges come first, as in a red-black order, then those of faces and of cells.
 */
function nestedOrder(
  grid: readonly number[],
  size: number,
): { order: number[]; depth: Int32Array } {
  const order: number[] = [];
  const depth = new Int32Array(size);
  const next = gridLevels(grid);
  for (let points = identityOrder(new Int32Array(size)); ;) {
    const level = next();
    if (level.count === points.length) return { order: [...order, ...points], depth };
    const between = points.map((_, k) => level.axesBetween(k).length);
    for (let axes = 1; axes <= grid.length; axes++)
      points.forEach((i, k) => between[k] === axes && order.push(i));
    points = points.filter((_, k) => between[k] === 0);
    for (const i of points) depth[i]++;
  }
}

/**
 * Nested-grids ILU (van der Ploeg, Botta and Wubs, 1996): a modified ILU that takes the points grid
 * by grid from the finest, and drops less on each.
 */
export const nestedGridsIlu: Builder = (
  matrix,
  { grid = [matrix.size], dropTolerance = DROP_TOLERANCE, run },
) => {
  const graph = new EliminationGraph(matrix, run);
  const { order, depth } = nestedOrder(grid, matrix.size);
  const ratio = grid.length > 2 ? SPACE_RATIO : PLANE_RATIO;
  const isDropped = (i: number, j: number): boolean =>
    graph.weight(i, j) / 2 <
      dropTolerance *
        ratio ** depth[j] *
        Math.sqrt(Math.abs(matrix.diagonal[i] * matrix.diagonal[j])) &&
    entryOf(matrix, i, j) === 0 &&
    entryOf(matrix, j, i) === 0;
  for (const i of order) {
    for (const j of graph.rows[i].keys()) if (isDropped(i, j)) graph.lump(i, j);
    const { neighbours, column, row } = graph.eliminate(i);
    neighbours.forEach((j, a) =>
      neighbours.forEach((k, b) => graph.add(j, k, -column[a] * row[b])),
    );
  }
  return completed(graph.reduction());
};

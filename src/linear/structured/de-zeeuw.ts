// The matrix-dependent interpolation of de Zeeuw (1990), for stencils of up to nine points.
import { InputError } from '../../base/errors';
import { TripletList } from '../../matrix/assemble';
import type { Csr } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { entryOf, forEachEntry } from '../../numerics/sparse';
import type { Builder } from '../settings';
import { onGrids } from './geometric';
import { GridLevel } from './grids';

const STEPS = [-1, 0, 1];
const SIDES = [-1, 1];

const total = (values: number[]): number => values.reduce((a, b) => a + b);
/** The diffusion through one side of a stencil, from its three symmetric entries. */
const diffusion = (side: number[]): number =>
  Math.max(Math.abs(total(side)), Math.abs(side[0]), Math.abs(side[2]));

/** The weights of the two ends, for a point i that halves a coarse edge along `axis`. */
function edgeWeights(level: GridLevel, matrix: SplitMatrix, i: number, axis: number): number[] {
  /** The symmetric part of the stencil, or with `sign` −1 the rest. Its first index is along the edge. */
  const part = (sign: number): number[][] =>
    STEPS.map((along) =>
      STEPS.map((across) => {
        const j = level.step(level.step(i, axis, along), 1 - axis, across);
        return j < 0 ? 0 : (entryOf(matrix, i, j) + sign * entryOf(matrix, j, i)) / 2;
      }),
    );
  const [s, z] = [part(1), part(-1)];
  const [before, after] = [diffusion(s[0]), diffusion(s[2])];
  const around =
    before + after + total([0, 2].map((across) => diffusion(s.map((line) => line[across]))));
  const sigma = Math.min(1, Math.abs(1 - total(s.map(total)) / s[1][1]));
  const drift = around > 0 ? (total(z[2]) - total(z[0])) / (2 * around) : 0;
  const share = (before + after > 0 ? before / (before + after) : 0.5) + drift;
  return [share, 1 - share].map((weight) => sigma * Math.min(1, Math.max(0, weight)));
}

function interpolation(level: GridLevel, matrix: SplitMatrix): Csr {
  const { size } = matrix;
  const { coarseIndex } = level;
  const entries = new TripletList(3 * size);
  /** For a point on an edge, the weights of its two ends. */
  const ends = new Float64Array(2 * size);
  for (let i = 0; i < size; i++) {
    const axes = level.axesBetween(i);
    if (axes.length === 0) entries.add(i, coarseIndex[i], 1);
    if (axes.length !== 1) continue;
    edgeWeights(level, matrix, i, axes[0]).forEach((weight, end) => {
      const j = level.step(i, axes[0], SIDES[end]);
      if (j >= 0) entries.add(i, coarseIndex[j], (ends[2 * i + end] = weight));
    });
  }
  // The centre of a cell satisfies its own equation.
  for (let i = 0; i < size; i++) {
    if (level.axesBetween(i).length !== 2) continue;
    for (let corner = 0; corner < 4; corner++) {
      const [endX, endY] = [corner & 1, corner >> 1];
      const [beside, above] = [level.step(i, 0, SIDES[endX]), level.step(i, 1, SIDES[endY])];
      const j = level.step(beside, 1, SIDES[endY]);
      if (j < 0) continue;
      const pull =
        entryOf(matrix, i, j) +
        entryOf(matrix, i, beside) * ends[2 * beside + endY] +
        entryOf(matrix, i, above) * ends[2 * above + endX];
      entries.add(i, coarseIndex[j], -pull / matrix.diagonal[i]);
    }
  }
  return entries.toCsr(size, level.count);
}

export const deZeeuw: Builder = (finest, settings) => {
  const { grid = [] } = settings;
  if (grid.length !== 2)
    throw new InputError(
      'INVALID_OPTION',
      `\`grid\` is ${grid.join(' × ')}, but de-zeeuw works in two dimensions.`,
      'Use ruge-stuben.',
    );
  const level = new GridLevel(grid);
  forEachEntry(finest, (i, j) => {
    if (
      [0, 1].every((axis) => Math.abs(level.coordinate(i, axis) - level.coordinate(j, axis)) <= 1)
    )
      return;
    const problem = `Row ${i}, column ${j} couples points that are not neighbours on the grid.`;
    throw new InputError(
      'INVALID_MATRIX',
      problem,
      'Check the order of `grid`, or use ruge-stuben.',
    );
  });
  return onGrids(interpolation)(finest, settings);
};

// The aggregation of Braess (1995): pairs, and then pairs of pairs.
import { TripletList } from '../../matrix/assemble';
import type { Partition } from '../../matrix/components';
import type { Csr } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { scale } from '../../matrix/vector';
import { forEachEntry } from '../../numerics/sparse';
import type { Builder } from '../settings';
import { hierarchy } from './hierarchy';
import { piecewiseConstant, withoutLoners } from './tentative';
import { transferLevel } from './transfer';

/** Constant interpolation about doubles the energy of a smooth vector, and this makes up for it. */
const OVER_CORRECTION = 1.8;

/** Pairs each vertex with the free neighbour whose edge has the highest score. */
function match(
  { rows, starts, columns, values }: Csr,
  score: (value: number, j: number) => number,
): Partition {
  const partOf = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    if (partOf[i] >= 0) continue;
    let partner = i;
    for (let k = starts[i], best = 0; k < starts[i + 1]; k++) {
      const merit = partOf[columns[k]] < 0 ? score(values[k], columns[k]) : 0;
      if (merit > best) [best, partner] = [merit, columns[k]];
    }
    partOf[i] = partOf[partner] = count++;
  }
  return { count, partOf };
}

function groupsOfFour(matrix: SplitMatrix): Partition {
  const pairs = match(matrix.couplings, (value, j) => value ** 2 / Math.abs(matrix.diagonal[j]));
  const links = new TripletList();
  forEachEntry(matrix, (i, j) => {
    if (pairs.partOf[i] !== pairs.partOf[j]) links.add(pairs.partOf[i], pairs.partOf[j], 1);
  });
  const { count, partOf } = match(links.toCsr(pairs.count), (edges) => edges);
  return { count, partOf: pairs.partOf.map((pair) => partOf[pair]) };
}

export const pairwiseAggregation: Builder = (finest, settings) =>
  hierarchy(finest, settings, (matrix) => {
    const { space } = matrix;
    const p = piecewiseConstant(space, withoutLoners(matrix.couplings, groupsOfFour(matrix)));
    const level = transferLevel(matrix, p, { ...settings, smoother: settings.smoother ?? 'ssor' });
    for (const part of level ? [level.coarse.diagonal, level.coarse.couplings.values] : [])
      scale(space, 1 / OVER_CORRECTION, part, part);
    return level;
  });

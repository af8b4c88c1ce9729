// Neighbourhood aggregation (Vaněk, Mandel and Brezina, 1996; Algorithm 4.2 of Miller 2012). Each
// neighbourhood that is still whole becomes an aggregate, and every other point joins the one that
// has most of its neighbours.
import type { Partition } from '../../matrix/components';
import { type Csr, entryCount, type ResidentCsr, transpose } from '../../matrix/csr';
import type { Ints } from '../../runtime/arrays';
import { Workspace } from '../../runtime/workspace';
import { rowRanges, runOnRows } from '../sparse';

/** Every edge runs both ways. */
type Graph = Pick<ResidentCsr, 'rows' | 'starts' | 'columns'>;

export interface Aggregates extends Partition {
  readonly partOf: Ints;
}

/** The graph in which two points are neighbours if either depends strongly on the other. */
export function bothWays(space: Workspace, strong: Csr): Graph {
  const { rows } = strong;
  const sides = [strong, transpose(strong)];
  const [ends, neighbours] = [space.ints(rows + 1), space.rawInts(2 * entryCount(strong))];
  const listedFor = new Int32Array(rows).fill(-1);
  for (let i = 0, used = 0; i < rows; ends[++i] = used) {
    for (let side = 0; side < 2; side++) {
      const { starts, columns } = sides[side];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++)
        if (listedFor[columns[k]] !== i) listedFor[(neighbours[used++] = columns[k])] = i;
    }
  }
  return { rows, starts: ends, columns: neighbours };
}

/**
 * A point that is left over at the end of a line takes its neighbour into a new aggregate. Joining
 * would make one of four in a row, which more than doubles the rate of smoothed aggregation.
 */
function pairLineEnds({ rows, starts, columns }: Graph, seeded: number, core: Ints): number {
  let count = seeded;
  for (let i = 0; i < rows; i++) {
    if (starts[i + 1] - starts[i] !== 1 || core[i] >= 0) continue;
    const neighbour = columns[starts[i]];
    if (core[neighbour] < seeded) core[neighbour] = count++;
  }
  return count;
}

export function aggregatesOf(space: Workspace, graph: Graph, pairsEnds: boolean): Aggregates {
  const { rows, starts, columns } = graph;
  const [partOf, core] = [space.rawInts(rows), space.rawInts(rows).fill(-1)];
  let count = 0;
  for (const range of rowRanges(space, rows))
    count = space.kernels.seedAggregates(...range, starts, columns, count, core);
  if (pairsEnds) count = pairLineEnds(graph, count, core);
  const votes = space.perThread(count, (length) => space.ints(length));
  runOnRows(space, 'joinAggregates', rows, starts, columns, core, votes, partOf);
  return { count, partOf };
}

/** The aggregates of strong couplings that lie outside any workspace. */
export function neighbourhoodAggregates(strong: Csr): Partition {
  const space = new Workspace(null);
  return aggregatesOf(space, bothWays(space, strong), false);
}

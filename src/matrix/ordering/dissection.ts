import { LEAF, TAKEN } from '../../../assembly/portable/dissect';
import type { Run } from '../../base/run';
import type { Workspace } from '../../runtime/workspace';
import { addHubs, type Graph, type Ordering, setHubsAside } from './ordering';

/** The graph is cut into about this many parts, which the threads then finish. */
const PARTS = 16;
const SMALLEST_PART = 2048;

/** Nested dissection, with `last` at the end. assembly/portable/dissect.ts has the method. */
export function nestedDissection(space: Workspace, graph: Graph, last: number, run: Run): Ordering {
  const { rows, starts, columns } = graph;
  const [order, ends, below] = [space.rawInts(rows), space.rawInts(rows), space.rawInts(rows)];
  const ordinary = setHubsAside(graph, last, order);
  ends[0] = ordinary;
  below[0] = ordinary > LEAF ? -1 : 0;
  addHubs(ordinary, { order, ends, below });
  space.scope(() => {
    const marks = space.ints(rows);
    for (let p = ordinary; p < rows; p++) marks[order[p]] = TAKEN;
    const arrays = [starts, columns, order, ends, below, marks, space.rawInts(rows)] as const;
    for (let largest = Infinity; largest > 0;) {
      largest = (3 / 4) * Math.min(largest, ordinary);
      if (largest < Math.max(rows / PARTS, SMALLEST_PART)) largest = 0;
      const runs = pendingRuns(ordinary, Math.floor(largest), ends, below);
      const calls = runs.map((each) => [...each, Math.floor(largest), ...arrays] as const);
      space.team.run('dissect', calls, () => run.report('setup', 0, 0));
    }
  });
  return { order, ends, below };
}

/** Ranges that cover the parts above `largest`. Small parts that lie together share one. */
function pendingRuns(
  end: number,
  largest: number,
  ends: Int32Array,
  below: Int32Array,
): [number, number][] {
  const runs: [number, number][] = [];
  for (let p = 0; p < end; p = ends[p]) {
    if (below[p] >= 0 || ends[p] - p <= largest) continue;
    const open = runs.at(-1);
    if (open && ends[p] - open[0] <= SMALLEST_PART) open[1] = ends[p];
    else runs.push([p, ends[p]]);
  }
  return runs;
}

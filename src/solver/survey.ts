// A breadth-first search tells whether a chain is irreducible, what shape it has, and how to
// number its states so that neighbours lie together.
import {
  type Csr,
  emptyResident,
  entryCount,
  longestRow,
  makeResident,
  type ResidentCsr,
  transposeResident,
} from '../matrix/csr';
import type { Ints } from '../runtime/arrays';
import type { Workspace } from '../runtime/workspace';
import { StoredRates } from './operators/stored';

/** A smaller chain fits in the cache in any order. */
const LEAST_RENUMBERED = 8192;
/** The longest row that the kernel `permuteRows` sorts. */
const SORTED_ROW = 64;
const SAMPLES = 500;
const GOLDEN = 0.6180339887498949;
const LEAST_OUTLINED = 1000;

/** The share of the states that a first search looks at. */
const GLANCE = 1 / 16;
/** Passes in order that look for the states which reach state 0, before a search takes over. */
const PASSES = 6;

/** What the layers of states at each distance from state 0 say about a chain. */
export interface Outline {
  /** True if the layers grow so fast that it may mix fast, and no numbering keeps neighbours together. */
  expanding: boolean;
  /** About how many states it takes to cut the chain in two. */
  separator: number;
}

export interface Survey extends Outline {
  generator: StoredRates;
  /** If the generator's states were renumbered, the old number of each. */
  order?: Int32Array;
}

/** States spread by the golden ratio, because a fixed step could keep to one edge of a grid. */
function sample(rows: number): number[] {
  return Array.from({ length: SAMPLES }, (_, k) => Math.floor(((k * GOLDEN) % 1) * rows));
}

/** The widest layer, times the layers that most transitions stay within. */
function estimateSeparator({ rows, starts, columns }: Csr, layer: Ints, queue: Ints): number {
  let width = 0;
  for (let first = 0; first < rows;) {
    let [end, beyond] = [first + 1, rows];
    while (end < beyond) {
      const middle = (end + beyond) >>> 1;
      if (layer[queue[middle]] > layer[queue[first]]) beyond = middle;
      else end = middle + 1;
    }
    width = Math.max(width, end - first);
    first = end;
  }
  const falls = [1];
  for (const i of sample(rows)) {
    for (let k = starts[i]; k < starts[i + 1]; k++) falls.push(layer[i] - layer[columns[k]]);
  }
  const typical = Int32Array.from(falls).sort()[Math.floor(0.9 * falls.length)];
  return Math.min(width * Math.max(typical, 1), rows);
}

/** Unless the chain is expanding, lists its states by layers. Nothing if some cannot be reached. */
function outline(space: Workspace, rates: ResidentCsr, queue: Ints): Outline | undefined {
  const { rows, starts, columns } = rates;
  const search = (enough: number, layer: Ints): number =>
    space.kernels.searchBreadthFirst(0, 1, 0, enough, starts, columns, layer, queue);
  return space.scope(() => {
    const layer = space.ints(rows);
    const seen = search(Math.ceil(GLANCE * rows), layer);
    if (seen < GLANCE * rows) return undefined;
    if (layer[queue[seen - 1]] <= 1 + Math.log2(seen))
      return { expanding: true, separator: rows / 4 };
    if (search(rows, layer.fill(0)) < rows) return undefined;
    return { expanding: false, separator: estimateSeparator(rates, layer, queue) };
  });
}

/** True if every state reaches state 0 along `edges`. `reversed` is their transpose. */
function allReach(
  space: Workspace,
  edges: ResidentCsr,
  reversed: ResidentCsr,
  queue: Ints,
): boolean {
  const { rows } = edges;
  const { kernels } = space;
  return space.scope(() => {
    const marks = space.ints(rows);
    marks[0] = 1;
    for (let pass = 0, count = 1; pass < PASSES; pass++) {
      const [first, end] = pass % 2 === 0 ? [0, rows] : [rows - 1, -1];
      count += kernels.markPredecessors(first, end, edges.starts, edges.columns, marks);
      if (count === rows) return true;
    }
    return (
      kernels.searchBreadthFirst(0, 2, 0, rows, reversed.starts, reversed.columns, marks, queue) ===
      rows
    );
  });
}

/** True if many transitions lead to a state whose number is far away. */
function isScattered({ rows, starts, columns }: Csr): boolean {
  let [near, far] = [0, 0];
  for (const i of sample(rows)) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (Math.abs(columns[k] - i) > rows / 16) far++;
      else near++;
    }
  }
  return 2 * far > near;
}

function renumbered(space: Workspace, rates: ResidentCsr, order: Ints): ResidentCsr {
  const { rows, starts, columns, values } = rates;
  const out = emptyResident(space, rows, rows, entryCount(rates));
  space.scope(() => {
    const position = space.rawInts(rows);
    for (let i = 0; i < rows; i++) {
      position[order[i]] = i;
      out.starts[i + 1] = out.starts[i] + starts[order[i] + 1] - starts[order[i]];
    }
    space.kernels.permuteRows(
      0,
      rows,
      order,
      position,
      starts,
      columns,
      values,
      out.starts,
      out.columns,
      out.values,
    );
  });
  return longestRow(out) > SORTED_ROW
    ? transposeResident(space, transposeResident(space, out))
    : out;
}

/** Loads a chain, unless it is reducible. */
export function survey(space: Workspace, rates: Csr, mayRenumber: boolean): Survey | undefined {
  const { rows } = rates;
  const original = space.region();
  const queue = space.rawInts(rows);
  let outgoing = original.refill(() => makeResident(space, rates));
  // A small chain is eliminated whatever its outline.
  const found =
    rows < LEAST_OUTLINED ? { expanding: true, separator: rows } : outline(space, outgoing, queue);
  if (!found) return undefined;
  let order: Int32Array | undefined;
  if (mayRenumber && rows >= LEAST_RENUMBERED && !found.expanding && isScattered(rates)) {
    order = queue.slice();
    outgoing = renumbered(space, outgoing, queue);
    original.refill(() => undefined);
  }
  const generator = new StoredRates(space, outgoing);
  if (!allReach(space, outgoing, generator.incoming, queue)) return undefined;
  if (found.expanding && !allReach(space, generator.incoming, outgoing, queue)) return undefined;
  return { generator, order, expanding: found.expanding, separator: found.separator };
}

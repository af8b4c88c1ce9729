// Interpolation that is constant, or spans given vectors, on each aggregate.
import { TripletList } from '../../matrix/assemble';
import { members, type Partition } from '../../matrix/components';
import type { Csr, ResidentCsr } from '../../matrix/csr';
import { constant } from '../../matrix/vector';
import type { Workspace } from '../../runtime/workspace';

/** A vector that keeps less than this share of its length depends on those before it. */
const DEPENDENT = 1e-8;

/** Leaves out the aggregates without `couplings`, which smoothing alone solves for. Their part becomes −1. */
export function withoutLoners<T extends Partition>({ starts }: Csr, aggregates: T): T {
  const { count, partOf } = aggregates;
  const renamed = new Int32Array(count);
  for (let i = 0; i < partOf.length; i++) if (starts[i + 1] > starts[i]) renamed[partOf[i]] = 1;
  let kept = 0;
  for (let part = 0; part < count; part++) renamed[part] = renamed[part] > 0 ? kept++ : -1;
  if (kept < count) for (let i = 0; i < partOf.length; i++) partOf[i] = renamed[partOf[i]];
  return { ...aggregates, count: kept };
}

export function piecewiseConstant(space: Workspace, { count, partOf }: Partition): ResidentCsr {
  const rows = partOf.length;
  const [starts, columns] = [space.ints(rows + 1), space.rawInts(rows)];
  for (let i = 0, used = 0; i < rows; starts[++i] = used)
    if (partOf[i] >= 0) columns[used++] = partOf[i];
  return { rows, width: count, starts, columns, values: constant(space, starts[rows], 1) };
}

/** The unknowns of a level grouped into nodes, and the vectors that its interpolation must span. */
export interface Candidates {
  readonly nodes: Partition;
  readonly vectors: readonly Float64Array[];
}

const inner = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, x, k) => sum + x * b[k], 0);

/**
 * Factors the vectors as Q·R on each aggregate of unknowns. The Qs make the interpolation and the
 * Rs the coarse vectors (Vaněk, Brezina and Mandel, 2001).
 */
export function spanning(
  aggregates: Partition,
  vectors: readonly Float64Array[],
): { t: Csr; coarse: Candidates } {
  const { starts, columns: unknowns } = members(aggregates);
  const entries = new TripletList(unknowns.length * vectors.length);
  const coarse = vectors.map(() => new Float64Array(aggregates.count * vectors.length));
  const nodeOf: number[] = [];
  for (let part = 0; part < aggregates.count; part++) {
    const own = unknowns.subarray(starts[part], starts[part + 1]);
    const first = nodeOf.length;
    const basis: Float64Array[] = [];
    vectors.forEach((vector, c) => {
      const q = new Float64Array(own.length).map((_, k) => vector[own[k]]);
      const before = Math.sqrt(inner(q, q));
      basis.forEach((earlier, e) => {
        const overlap = (coarse[c][first + e] = inner(earlier, q));
        for (let k = 0; k < q.length; k++) q[k] -= overlap * earlier[k];
      });
      const length = Math.sqrt(inner(q, q));
      if (!(length > DEPENDENT * before)) return;
      for (let k = 0; k < q.length; k++) entries.add(own[k], nodeOf.length, (q[k] /= length));
      coarse[c][nodeOf.length] = length;
      nodeOf.push(part);
      basis.push(q);
    });
  }
  const nodes = { count: aggregates.count, partOf: Int32Array.from(nodeOf) };
  return { t: entries.toCsr(unknowns.length, nodeOf.length), coarse: { nodes, vectors: coarse } };
}

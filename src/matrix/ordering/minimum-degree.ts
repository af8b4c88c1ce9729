// Approximate minimum degree (Amestoy, Davis and Duff, 1996). Eliminating a vertex turns it into an
// element: a list of the vertices that it has joined into a clique. Vertices with the same
// neighbours merge, and the one that stays carries their number as its weight.
import type { Run } from '../../base/run';
import type { Pattern } from '../csr';
import { DegreeLists } from './degree-lists';
import { type Ordering, setHubsAside } from './ordering';
import { postorder } from './postorder';

const PIVOTS_BETWEEN_REPORTS = 16_384;

class QuotientGraph {
  /** The vertices that each stands for: 0 once it is merged, eliminated or set aside. */
  readonly weight: Int32Array;
  /** The vertex that a vertex merged into, or the element that absorbed an element, or −1. */
  readonly parent: Int32Array;
  /** For an element, the weight that it eliminated and the weight in its list. */
  readonly pivots: Int32Array;
  readonly border: Int32Array;
  readonly degrees: DegreeLists;
  /** Row i lists `elements[i]` elements and then vertices, `length[i]` in all. It never grows. */
  private readonly rows: Int32Array;
  private readonly elements: Int32Array;
  private readonly length: Int32Array;
  /** The lists of the elements, one after another, each `length` long. */
  private pool: Int32Array;
  private readonly poolStart: Int32Array;
  private used = 0;
  /** The last pivot that met each vertex or element, and an element's weight outside that pivot. */
  private readonly seen: Int32Array;
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly bucket: Int32Array;
  private readonly nextInBucket: Int32Array;
  private readonly compared: Int32Array;
  private comparisons = 0;
  /** The weight that has yet to be eliminated. */
  remaining: number;

  constructor(
    private readonly graph: Pattern,
    vertices: Int32Array,
  ) {
    const { rows, starts, columns } = graph;
    const ints = (): Int32Array => new Int32Array(rows);
    [this.weight, this.pivots, this.border, this.elements] = [ints(), ints(), ints(), ints()];
    [this.length, this.poolStart, this.outside, this.hash] = [ints(), ints(), ints(), ints()];
    [this.parent, this.seen, this.bucket] = [ints().fill(-1), ints().fill(-1), ints().fill(-1)];
    [this.nextInBucket, this.compared] = [ints(), ints()];
    this.rows = columns.slice(0, starts[rows]);
    this.pool = new Int32Array(starts[rows] + rows);
    this.degrees = new DegreeLists(rows);
    this.remaining = vertices.length;
    for (const i of vertices) {
      this.weight[i] = 1;
      this.degrees.add(i, (this.length[i] = starts[i + 1] - starts[i]));
    }
  }

  eliminate(pivot: number): void {
    this.pivots[pivot] = this.weight[pivot];
    this.weight[pivot] = 0;
    const first = this.gather(pivot);
    const { pool, used, weight, degrees } = this;
    for (let k = first; k < used; k++) this.measureElements(pool[k], pivot);
    for (let k = first; k < used; k++) this.prune(pool[k], pivot);
    for (let k = first; k < used; k++) if (weight[pool[k]] > 0) this.mergeAlike(pool[k]);
    this.remaining -= this.pivots[pivot];
    this.used = first;
    for (let k = first; k < used; k++) {
      const i = pool[k];
      if (weight[i] === 0) continue;
      pool[this.used++] = i;
      const bound = Math.min(degrees.degree[i] + this.border[pivot], this.remaining);
      degrees.add(i, bound - weight[i]);
    }
    this.poolStart[pivot] = first;
    this.length[pivot] = this.used - first;
  }

  /** Appends the pivot's neighbours to the pool, and absorbs its elements. Returns their start. */
  private gather(pivot: number): number {
    if (this.used + this.remaining > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const { rows, pool, parent, poolStart, length, used } = this;
    const start = this.graph.starts[pivot];
    const split = start + this.elements[pivot];
    for (let k = start; k < split; k++) {
      const e = rows[k];
      if (parent[e] >= 0) continue;
      this.append(pivot, pool, poolStart[e], poolStart[e] + length[e]);
      parent[e] = pivot;
    }
    this.append(pivot, rows, split, start + length[pivot]);
    return used;
  }

  private append(pivot: number, list: Int32Array, first: number, end: number): void {
    const { weight, seen, pool } = this;
    for (let k = first; k < end; k++) {
      const i = list[k];
      if (weight[i] === 0 || seen[i] === pivot) continue;
      seen[i] = pivot;
      pool[this.used++] = i;
      this.border[pivot] += weight[i];
      this.degrees.remove(i);
    }
  }

  /** Takes the weight of i from what each of its elements has outside the pivot's list. */
  private measureElements(i: number, pivot: number): void {
    const { rows, seen, outside, border, weight } = this;
    for (let k = this.graph.starts[i], end = k + this.elements[i]; k < end; k++) {
      const e = rows[k];
      outside[e] = (seen[e] === pivot ? outside[e] : border[e]) - weight[i];
      seen[e] = pivot;
    }
  }

  /** Drops from row i all that the new element covers, and bounds the degree outside it. */
  private prune(i: number, pivot: number): void {
    const { rows, seen, outside, parent, weight } = this;
    const start = this.graph.starts[i];
    const split = start + this.elements[i];
    let slot = start;
    let degree = 0;
    let hash = 0;
    for (let k = start; k < split; k++) {
      const e = rows[k];
      if (parent[e] < 0 && outside[e] === 0) parent[e] = pivot;
      if (parent[e] >= 0) continue;
      degree += outside[e];
      hash = (hash + (rows[slot++] = e)) | 0;
    }
    const kept = slot;
    for (let k = split, end = start + this.length[i]; k < end; k++) {
      const j = rows[k];
      if (weight[j] === 0 || seen[j] === pivot) continue;
      degree += weight[j];
      hash = (hash + (rows[slot++] = j)) | 0;
    }
    if (slot === start) {
      // It has no neighbour outside the new element, so it goes with the pivot at no cost.
      this.pivots[pivot] += weight[i];
      this.border[pivot] -= weight[i];
      weight[i] = 0;
      parent[i] = pivot;
      return;
    }
    rows[slot] = rows[kept];
    rows[kept] = pivot;
    this.elements[i] = kept + 1 - start;
    this.length[i] = slot + 1 - start;
    this.degrees.degree[i] = Math.min(this.degrees.degree[i], degree);
    this.hash[i] = hash = (hash >>> 1) % weight.length;
    this.nextInBucket[i] = this.bucket[hash];
    this.bucket[hash] = i;
  }

  /** Merges the vertices with equal rows among those that share the hash of `member`. */
  private mergeAlike(member: number): void {
    const { rows, length, weight, compared, nextInBucket } = this;
    const { starts } = this.graph;
    for (let i = this.bucket[this.hash[member]]; i >= 0; i = nextInBucket[i]) {
      if (weight[i] === 0 || nextInBucket[i] < 0) continue;
      const stamp = ++this.comparisons;
      for (let k = 0; k < length[i]; k++) compared[rows[starts[i] + k]] = stamp;
      for (let j = nextInBucket[i]; j >= 0; j = nextInBucket[j]) {
        let same = weight[j] > 0 && length[j] === length[i];
        for (let k = 0; same && k < length[j]; k++) same = compared[rows[starts[j] + k]] === stamp;
        if (!same) continue;
        weight[i] += weight[j];
        weight[j] = 0;
        this.parent[j] = i;
      }
    }
    this.bucket[this.hash[member]] = -1;
  }
}

/**
 * An ordering with `last` at the end, or nothing once it is sure to need more than `mostFlops`, or
 * more than `mostEntries` in a factor.
 */
export function minimumDegree(
  graph: Pattern,
  last: number,
  mostFlops: number,
  run: Run,
  mostEntries: number = Infinity,
): Ordering | undefined {
  const order = new Int32Array(graph.rows);
  const ordinary = setHubsAside(graph, last, order);
  const quotient = new QuotientGraph(graph, order.subarray(0, ordinary));
  const { pivots, border, parent, degrees } = quotient;
  const sequence: number[] = [];
  for (let flops = 0, pivot: number; (pivot = degrees.takeLeast()) >= 0;) {
    quotient.eliminate(pivot);
    const rest = border[pivot] ** 3;
    flops += (2 / 3) * ((border[pivot] + pivots[pivot]) ** 3 - rest);
    if (flops + (2 / 3) * rest > mostFlops) return undefined;
    // Every vertex that is left has about as many neighbours as the pivot, or more.
    if ((quotient.remaining * border[pivot]) / 2 > mostEntries) return undefined;
    if (sequence.push(pivot) % PIVOTS_BETWEEN_REPORTS === 0) run.report('setup', 0, 0);
  }
  return postorder({ sequence, pivots, border, parent }, order, ordinary);
}

import { InputError } from '../base/errors';
import { axpy, fill } from '../matrix/vector';
import type { Doubles, Ints } from '../runtime/arrays';
import { pieces } from '../runtime/threads/split';
import type { Call } from '../runtime/threads/team';
import type { Workspace } from '../runtime/workspace';
import { DenseTensor } from './dense';
import { type Entries, EntryTable } from './entries';
import { type Factors, product, strideFor, sum } from './factors';
import { firstColumn, type Stencil, type Tensor } from './tensor';

/** With one entry in so many stored, the dense kernels are faster and take little more memory. */
const DENSE_FROM = 8;
/** Fewer entries are not worth sharing among threads. */
const LEAST_SHARED = 50_000;
/** Restriction makes 1.5^order entries of a lone one. Past `FEW`, it may not grow more than this. */
const MOST_GROWTH = 8;
const FEW = 100_000;

/** Puts entries in a workspace, in the form that suits their number. */
export function fromEntries(
  space: Workspace,
  shape: readonly number[],
  rank: number,
  entries: Entries,
): Tensor {
  const { coordinates, values } = entries;
  if (product(shape) > DENSE_FROM * values.length)
    return new SparseTensor(space, shape, rank, entries);
  const dense = space.doubles(product(shape));
  for (let e = 0, k = 0; e < values.length; e++) {
    let position = 0;
    for (let n = 0; n < shape.length; n++) position = position * shape[n] + coordinates[k++];
    dense[position] = values[e];
  }
  return new DenseTensor(space, shape, rank, dense);
}

function restrictMode(
  { coordinates, values }: Entries,
  order: number,
  mode: number,
  { weights, coarse }: Stencil,
): Entries {
  const table = new EntryTable(order, 2 * values.length);
  const place = new Int32Array(order);
  for (let e = 0; e < values.length; e++) {
    for (let n = 0; n < order; n++) place[n] = coordinates[e * order + n];
    const k = place[mode];
    place[mode] = firstColumn(k, coarse);
    table.add(place, weights[2 * k] * values[e]);
    place[mode]++;
    table.add(place, weights[2 * k + 1] * values[e]);
  }
  return table.entries;
}

/** A list of coordinates and values. */
class SparseTensor implements Tensor {
  private readonly coordinates: Ints;
  private readonly values: Doubles;
  /** Where each mode's factor starts among all of them. */
  private readonly starts: Ints;

  constructor(
    private readonly space: Workspace,
    readonly shape: readonly number[],
    private readonly rank: number,
    { coordinates, values }: Entries,
  ) {
    this.coordinates = space.copyInts(coordinates);
    this.values = space.copyDoubles(values);
    this.starts = space.copyInts(
      Int32Array.from(shape, (_, n) => sum(shape.slice(0, n)) * strideFor(rank)),
    );
  }

  get cost(): number {
    return DENSE_FROM * this.values.length;
  }

  multiply({ all, stride }: Factors, mode: number, out: Doubles): void {
    const { space, shape, coordinates, values, starts } = this;
    const call = (
      from: number,
      to: number,
      target: Doubles,
    ): Parameters<typeof space.kernels.addSparseKhatriRao> => [
      from,
      to,
      shape.length,
      mode,
      coordinates,
      values,
      all,
      starts,
      stride,
      target,
    ];
    fill(space, 0, out);
    const threads = space.team.size;
    if (threads === 1 || values.length < Math.max(LEAST_SHARED, 2 * threads * shape[mode]))
      return space.kernels.addSparseKhatriRao(...call(0, values.length, out));
    // Any entry may add to any row, so each piece has a result of its own.
    space.scope(() => {
      const ranges = pieces(0, values.length, threads, 1);
      const parts = ranges.map((_, p) => (p === 0 ? out : space.doubles(out.length)));
      const calls: Call<'addSparseKhatriRao'>[] = ranges.map(([from, to], p) =>
        call(from, to, parts[p]),
      );
      space.team.run('addSparseKhatriRao', calls);
      for (const part of parts.slice(1)) axpy(space, 1, part, out);
    });
  }

  restricted(stencils: readonly (Stencil | undefined)[]): Tensor {
    const { shape, coordinates, values } = this;
    let entries: Entries = { coordinates, values };
    stencils.forEach((stencil, n) => {
      if (stencil) entries = restrictMode(entries, shape.length, n, stencil);
      if (entries.values.length <= Math.max(MOST_GROWTH * values.length, FEW)) return;
      const problem = `The entries are so scattered that a coarse level has over ${MOST_GROWTH} times as many.`;
      throw new InputError('TOO_LARGE', problem, "Use `method: 'als'`.");
    });
    const coarseShape = shape.map((size, n) => stencils[n]?.coarse ?? size);
    return fromEntries(this.space, coarseShape, this.rank, entries);
  }
}

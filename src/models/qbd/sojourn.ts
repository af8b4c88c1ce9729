// Dense algebra on rates. Nothing here subtracts, so every entry has a small relative error.
import { type Csr, entryCount, makeResident } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import type { Doubles } from '../../runtime/arrays';
import { pieces } from '../../runtime/threads/split';
import type { Workspace } from '../../runtime/workspace';

/** The most states that one step of the inversion takes together. */
const PANEL = 36;
/** Threads share the work on a matrix with at least so many rows. */
export const SHARED_ROWS = 128;
/** A block with a larger share of entries is multiplied as a dense one: on the left, and on the right. */
const [DENSE_LEFT, DENSE_RIGHT] = [0.3, 0.15];

const padded = (length: number): number => (length + 3) & ~3;

/** Rows `from` to `to`, in a piece for each thread. */
function shares({ space, rows }: DenseMatrix, from: number, to: number): [number, number][] {
  return pieces(from, to, rows < SHARED_ROWS ? 1 : space.team.size, 4);
}

/** Zeros, written out: a fresh page that is read before it is written costs two faults, not one. */
export function freshMatrix(space: Workspace, rows: number, width: number): DenseMatrix {
  const matrix = new DenseMatrix(space, rows, width);
  const { stride, values } = matrix;
  if (rows > PANEL)
    space.team.run(
      'fill',
      shares(matrix, 0, rows).map(([from, to]) => [from * stride, to * stride, 0, values] as const),
    );
  return matrix;
}

export function denseOf(
  space: Workspace,
  { rows, width, starts, columns, values }: Csr,
): DenseMatrix {
  const dense = new DenseMatrix(space, rows, width);
  const { values: target, stride } = dense;
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++)
      target[i * stride + columns[k]] = values[k];
  }
  return dense;
}

/** C ← C + A·B */
export function addBlockTimes(c: DenseMatrix, a: Csr, b: DenseMatrix): void {
  const { space } = c;
  space.scope(() => {
    if (a.rows > 4 && entryCount(a) > DENSE_LEFT * a.rows * a.width)
      return c.addProduct(denseOf(space, a), b);
    const { starts, columns, values } = makeResident(space, a);
    const product = [starts, columns, values, b.values, b.stride, c.values] as const;
    space.team.run(
      'addSparseTimesDense',
      shares(c, 0, a.rows).map((range) => [...range, ...product] as const),
    );
  });
}

/** C ← C + A·B */
export function addTimesBlock(c: DenseMatrix, a: DenseMatrix, b: Csr): void {
  const { space } = c;
  space.scope(() => {
    if (b.rows > 4 && entryCount(b) > DENSE_RIGHT * b.rows * b.width)
      return c.addProduct(a, denseOf(space, b));
    const { starts, columns, values } = makeResident(space, b);
    const product = [
      a.values,
      a.stride,
      b.rows,
      starts,
      columns,
      values,
      c.values,
      c.stride,
    ] as const;
    space.team.run(
      'addDenseTimesSparse',
      shares(c, 0, padded(a.rows)).map((range) => [...range, ...product] as const),
    );
  });
}

/** A·1 */
export function rowSums(a: DenseMatrix): Doubles {
  const sums = a.space.rawDoubles(a.rows);
  a.space.scope(() => a.apply(a.space.rawDoubles(a.width).fill(1), sums));
  return sums;
}

/**
 * A ← the mean time spent in each state, from each state, before one of the `exits` is taken. A
 * holds the rates among the states; its diagonal is not read, and `exits` is overwritten. This is
 * block Gauss–Jordan elimination, with each pivot found as a sum of rates as in GTH. False, with A
 * spoilt, if some state has no way out.
 */
export function toSojournTimes(a: DenseMatrix, exits: Doubles): boolean {
  const { space, rows: size, stride, values } = a;
  const { kernels, team } = space;
  if (size <= PANEL) return kernels.invertRates(size, values, stride, exits) === 1;
  return space.scope(() => {
    const step = padded(Math.ceil(size / Math.ceil(size / PANEL)));
    const [left, panel, pivots, inverse] = [stride, stride, step, step].map((length) =>
      space.rawDoubles(length * step),
    );
    const [own, ones, onward] = [step, size, size].map((length) => space.rawDoubles(length));
    ones.fill(1);
    for (let k = 0; k < size; k += step) {
      const depth = Math.min(step, size - k);
      const end = k + depth;
      const strip = values.subarray(k * stride);
      kernels.moveColumns(0, depth, strip.subarray(k), stride, padded(depth), pivots, step);
      kernels.dotRows(0, depth, strip.subarray(end), stride, size - end, ones, own);
      for (let i = 0; i < depth; i++) own[i] += exits[k + i];
      if (kernels.invertRates(depth, pivots, step, own) === 0) return false;
      kernels.packColumns(0, padded(depth), pivots, step, depth, inverse);
      kernels.packColumns(0, stride, strip, stride, depth, panel);

      // As rows of the identity, the pivots' own rows take the same step as all others.
      kernels.fill(0, depth * stride, 0, strip);
      for (let i = 0; i < depth; i++) strip[i * stride + k + i] = 1;
      const rest = [values, stride, k, depth, inverse, panel, left] as const;
      team.run(
        'passThroughPivots',
        shares(a, 0, stride).map((range) => [...range, ...rest] as const),
      );
      kernels.dotRows(end, size, values.subarray(k), stride, depth, exits.subarray(k), onward);
      kernels.combine(end, size, 1, onward, 1, exits, exits);
    }
    return true;
  });
}

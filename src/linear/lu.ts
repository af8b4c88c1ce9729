import type { Run } from '../base/run';
import { TripletList } from '../matrix/assemble';
import { emptyResident, entryCount, type ResidentCsr, transposeResident } from '../matrix/csr';
import { nestedDissection } from '../matrix/ordering/dissection';
import { undirected } from '../matrix/ordering/ordering';
import type { SplitMatrix } from '../matrix/split-matrix';
import { identityOrder } from '../matrix/vector';
import { triangularProduct } from '../numerics/preconditioners/triangular';
import { forEachEntry, splitOf } from '../numerics/sparse';
import type { Doubles } from '../runtime/arrays';
import type { Workspace } from '../runtime/workspace';

/** Columns are exchanged when the pivot is under this share of its row's largest entry. */
const PIVOTING = 0.1;
/** So few unknowns are not worth ordering. */
const MOST_UNORDERED = 64;
const ROWS_BETWEEN_REPORTS = 256;

function fillReducingOrder({ space, size, couplings }: SplitMatrix, run: Run): Int32Array {
  if (size <= MOST_UNORDERED) return identityOrder(new Int32Array(size));
  return space.scope(() => {
    const graph = undirected(space, couplings, transposeResident(space, couplings));
    return nestedDissection(space, graph, size - 1, run).order.slice();
  });
}

/** A triangle that always has room for one more full row. */
function growingTriangle(
  space: Workspace,
  size: number,
  guess: number,
): (row: number) => ResidentCsr {
  let triangle = emptyResident(space, size, size, guess + size);
  const regions = [space.region(), space.region()];
  return (row) => {
    const used = triangle.starts[row];
    if (used + size <= triangle.values.length) return triangle;
    const capacity = Math.ceil(1.5 * used) + size;
    space.require(12 * capacity, 'The LU factorisation', 'Use an iterative `method`.');
    const { columns, values } = triangle;
    triangle = regions.reverse()[0].refill(() => ({
      ...triangle,
      columns: space.rawInts(capacity),
      values: space.rawDoubles(capacity),
    }));
    triangle.columns.set(columns.subarray(0, used));
    triangle.values.set(values.subarray(0, used));
    regions[1].refill(() => undefined);
    return triangle;
  };
}

/**
 * Sparse LU with threshold pivoting, in nested-dissection order: the kernel of ILUTP, dropping
 * nothing. An equation whose pivot is under `negligible` times its size repeats earlier ones. It is
 * left out and an unknown is set to 0, which solves most consistent singular systems.
 */
export function sparseLu(
  matrix: SplitMatrix,
  negligible: number,
  run: Run,
): (b: Doubles, x: Doubles) => void {
  const { space, size } = matrix;
  const rowAt = fillReducingOrder(matrix, run.quietly());
  const placeOf = new Int32Array(size);
  rowAt.forEach((row, place) => (placeOf[row] = place));
  const rowSizes = new Float64Array(size);
  const entries = new TripletList(entryCount(matrix.couplings) + size);
  forEachEntry(matrix, (i, j, value) => {
    entries.add(placeOf[i], placeOf[j], value);
    rowSizes[placeOf[i]] += Math.abs(value);
  });

  const [lowerFor, upperFor] = [0, 1].map(() =>
    growingTriangle(space, size, 2 * entryCount(matrix.couplings)),
  );
  const [inverse, gathered, solved] = [0, 1, 2].map(() => space.rawDoubles(size));
  const order = identityOrder(space.rawInts(size));
  let [lower, upper] = [lowerFor(0), upperFor(0)];
  space.scope(() => {
    const { diagonal, couplings: n } = splitOf(space, entries.toCsr(size));
    const position = identityOrder(space.rawInts(size));
    const row = space.doubles(size);
    const [seen, heap, left, right] = [0, 1, 2, 3].map(() => space.ints(size));
    const scratch = [inverse, order, position, row, seen, heap, left, right] as const;
    for (let i = 0; i < size; i++) {
      [lower, upper] = [lowerFor(i), upperFor(i)];
      const l = [lower.starts, lower.columns, lower.values] as const;
      const u = [upper.starts, upper.columns, upper.values] as const;
      space.kernels.ilut(
        i,
        i + 1,
        n.starts,
        n.columns,
        n.values,
        diagonal,
        0,
        size,
        PIVOTING,
        ...l,
        ...u,
        ...scratch,
      );
      if (Math.abs(row[order[i]]) <= negligible * rowSizes[i]) {
        inverse[i] = 0;
        upper.starts[i + 1] = upper.starts[i];
      }
      if ((i + 1) % ROWS_BETWEEN_REPORTS === 0) run.report('setup', 0, i / size);
    }
    for (let k = entryCount(upper) - 1; k >= 0; k--) upper.columns[k] = position[upper.columns[k]];
  });
  const factors = triangularProduct(space, { lower, upper }, inverse);
  return (b, x) => {
    for (let p = 0; p < size; p++) gathered[p] = b[rowAt[p]];
    factors.solve(gathered, solved);
    for (let p = 0; p < size; p++) x[rowAt[order[p]]] = solved[p];
  };
}

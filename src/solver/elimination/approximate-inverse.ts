// Direct projection that drops small entries, as a preconditioner (Benzi, 2004, section 3).
import { heapPop, heapPush } from '../../../assembly/portable/heap';
import type { Run } from '../../base/run';
import {
  type Csr,
  emptyResident,
  entryCount,
  type ResidentCsr,
  transposeResident,
} from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import type { Preconditioner } from '../../numerics/system';
import type { Doubles, Ints } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Listener } from './projection';

export interface AinvSettings {
  /** Smaller entries are dropped. Those of Z are mean visits, and those of W probabilities. */
  dropTolerance: number;
  /** How many entries a row of each factor may have beyond the matrix's own average. */
  fill: number;
}

const ROWS_BETWEEN_REPORTS = 4096;
/** Rounding could otherwise make a pivot zero or negative. */
const LEAST_PIVOT = 2 ** -44;

/** Sparse null vectors of I − `jumps`, one after the other, each of at most `kept` entries. */
function sparseNullVectors(
  jumps: Csr,
  out: ResidentCsr,
  { drop, kept }: { drop: number; kept: number },
  listen: Listener,
): Float64Array {
  const { rows, starts, columns, values } = jumps;
  const [pivots, z, flow] = Array.from({ length: 3 }, () => new Float64Array(rows));
  /** `flow` holds z·jumps in the columns that are marked with the present row. */
  const marks = new Int32Array(rows).fill(-1);
  const [heap, list] = [new Int32Array(rows) as Ints, new Int32Array(rows)];
  let [k, passed, waiting, length] = [0, 0, 0, 0];
  const add = (i: number, amount: number): void => {
    if (z[i] === 0) list[length++] = i;
    z[i] += amount;
    for (let t = starts[i], end = starts[i + 1]; t < end; t++) {
      const j = columns[t];
      if (j <= passed || j > k) continue;
      if (marks[j] !== k) {
        marks[j] = k;
        flow[j] = 0;
        if (j < k) heapPush(heap, waiting++, j);
      }
      flow[j] += amount * values[t];
    }
  };
  for (let slot = 0; k < rows; k++) {
    passed = -1;
    length = 0;
    add(k, 1);
    while (waiting > 0) {
      passed = heapPop(heap, waiting--);
      const share = flow[passed] / pivots[passed];
      for (let t = out.starts[passed], end = out.starts[passed + 1]; t < end; t++) {
        const amount = share * out.values[t];
        if (amount > drop || z[out.columns[t]] > 0) add(out.columns[t], amount);
      }
    }
    pivots[k] = Math.max(1 - (marks[k] === k ? flow[k] : 0), LEAST_PIVOT);
    if (length > kept) list.subarray(1, length).sort((a, b) => z[b] - z[a]);
    for (let t = 0; t < length; t++) {
      if (t < kept) {
        out.columns[slot] = list[t];
        out.values[slot++] = z[list[t]];
      }
      z[list[t]] = 0;
    }
    out.starts[k + 1] = slot;
    if ((k + 1) % ROWS_BETWEEN_REPORTS === 0) listen(k / rows);
  }
  return pivots;
}

/** The couplings, each row divided by its diagonal entry. */
function jumpMatrix({ space, size, diagonal, couplings }: SplitMatrix): ResidentCsr {
  const values = space.copyDoubles(couplings.values);
  for (let i = 0; i < size; i++) {
    for (let k = couplings.starts[i]; k < couplings.starts[i + 1]; k++) values[k] /= diagonal[i];
  }
  return { ...couplings, values };
}

function multiply(space: Workspace, matrix: ResidentCsr, x: Doubles, y: Doubles): void {
  space.kernels.multiply(0, matrix.rows, matrix.starts, matrix.columns, matrix.values, x, y);
}

/**
 * W·D⁻¹·Z ≈ the inverse of a non-singular M-matrix whose rows dominate. Applying it takes two
 * sparse products and no substitution, so threads can share it.
 */
export function ainv(matrix: SplitMatrix, settings: AinvSettings, run: Run): Preconditioner {
  const { space, size, couplings } = matrix;
  const kept = Math.min(1 + Math.ceil(entryCount(couplings) / size) + settings.fill, size);
  space.require(48 * kept * size, 'The approximate inverse', 'Use a smaller `fill`.');
  const limits = { drop: settings.dropTolerance, kept };
  const z = emptyResident(space, size, size, kept * size);
  const wTransposed = emptyResident(space, size, size, kept * size);
  space.scope(() => {
    const jumps = jumpMatrix(matrix);
    const report = (share: number): void => run.report('setup', 0, share / 2);
    const right = sparseNullVectors(jumps, z, limits, report);
    const reversed = transposeResident(space, jumps);
    const left = sparseNullVectors(reversed, wTransposed, limits, (share) => report(1 + share));
    // Dropping only raises a pivot. The larger goes with the factor that lost more.
    for (let k = 0; k < size; k++) {
      const pivot = Math.max(right[k], left[k]);
      for (let t = z.starts[k]; t < z.starts[k + 1]; t++)
        z.values[t] /= pivot * matrix.diagonal[z.columns[t]];
    }
  });
  const w = space.lazy(() => transposeResident(space, wTransposed));
  const zTransposed = space.lazy(() => transposeResident(space, z));
  const between = space.rawDoubles(size);
  return {
    solve(r, x) {
      multiply(space, z, r, between);
      multiply(space, w(), between, x);
    },
    solveTransposed(r, x) {
      multiply(space, wTransposed, r, between);
      multiply(space, zTransposed(), between, x);
    },
  };
}

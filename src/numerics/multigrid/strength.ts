import { selectStrong } from '../../../assembly/portable/coarsening';
import { type Csr, emptyCsr, entryCount, type ResidentCsr } from '../../matrix/csr';
import type { Workspace } from '../../runtime/workspace';
import { rowRanges } from '../sparse';

/** The couplings that are at least `threshold` times the largest of their row, which is positive. */
export function strongCouplings(couplings: Csr, threshold: number): Csr {
  // To the JavaScript kernels every array is resident.
  const { rows, width, starts, columns, values } = couplings as ResidentCsr;
  const out = emptyCsr(rows, width, entryCount(couplings)) as ResidentCsr;
  const count = selectStrong(
    0,
    rows,
    starts,
    columns,
    values,
    threshold,
    1,
    out.starts,
    out.columns,
    out.values,
  );
  return { ...out, columns: out.columns.subarray(0, count), values: out.values.subarray(0, count) };
}

/** The same in a workspace. If all are strong, the result is `couplings` itself. */
export function strongResident(
  space: Workspace,
  couplings: ResidentCsr,
  threshold: number,
): ResidentCsr {
  const { rows, width } = couplings;
  const input = [couplings.starts, couplings.columns, couplings.values, threshold] as const;
  const unused = [couplings.starts, couplings.columns, couplings.values] as const;
  const calls = rowRanges(space, rows).map((range) => [...range, ...input, 0, ...unused] as const);
  const count = space.team.run('selectStrong', calls).reduce((a, b) => a + b, 0);
  if (count === entryCount(couplings)) return couplings;
  const [starts, columns, values] = [
    space.ints(rows + 1),
    space.rawInts(count),
    space.rawDoubles(count),
  ];
  space.kernels.selectStrong(0, rows, ...input, 1, starts, columns, values);
  return { rows, width, starts, columns, values };
}

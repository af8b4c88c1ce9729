import { entryCount, type ResidentCsr } from '../../matrix/csr';
import { SplitMatrix } from '../../matrix/split-matrix';
import { accumulated, rowRanges } from '../../numerics/sparse';
import type { Doubles, Ints } from '../../runtime/arrays';

/** A coarse matrix with more entries than this many times the fine one's is not worth having. */
const MOST_GROWTH = 4;
const ALWAYS_AFFORDABLE = 100_000;

/** Rows `from` … `to` of the product, in arrays of their own. */
interface Part {
  from: number;
  to: number;
  columns: Ints;
  values: Doubles;
}

/** R·A·P, or nothing if it fills in too much, as it does on a graph without locality. */
export function galerkin(
  r: ResidentCsr,
  matrix: SplitMatrix,
  p: ResidentCsr,
): SplitMatrix | undefined {
  const { space, size, couplings: n } = matrix;
  const { rows } = r;
  const entries = entryCount(n) + size;
  const [starts, diagonal] = [space.ints(rows + 1), space.rawDoubles(rows)];
  const scratch = space.region();
  const parts = scratch.refill(() => {
    const input = [
      r.starts,
      r.columns,
      r.values,
      n.starts,
      n.columns,
      n.values,
      matrix.diagonal,
      p.starts,
      p.columns,
      p.values,
      size,
      space.perThread(size + rows, (length) => space.ints(length)),
      space.perThread(size + rows, (length) => space.doubles(length)),
      space.perThread(size + 1, (length) => space.rawInts(length)),
      space.perThread(rows + 1, (length) => space.rawInts(length)),
    ] as const;
    const done: Part[] = [];
    // The size of the product is unknown, so a range that runs out of room goes on in new arrays.
    for (let ranges = rowRanges(space, rows), spent = 0; ranges.length > 0;) {
      if (spent > MOST_GROWTH * entries + ALWAYS_AFFORDABLE) return undefined;
      const capacity = Math.ceil((0.75 * entries) / ranges.length) + rows;
      spent += capacity * ranges.length;
      const round = ranges.map(([from, to]) => ({
        from,
        to,
        columns: space.rawInts(capacity),
        values: space.rawDoubles(capacity),
      }));
      const reached = space.team.run(
        'galerkinRows',
        round.map(
          ({ from, to, columns, values }) =>
            [from, to, ...input, capacity, starts, diagonal, columns, values] as const,
        ),
      );
      done.push(...round.map((part, k) => ({ ...part, to: reached[k] })));
      ranges = round.flatMap(({ to }, k): [number, number][] =>
        reached[k] < to ? [[reached[k], to]] : [],
      );
    }
    return done;
  });
  let coarse: SplitMatrix | undefined;
  if (parts) {
    const count = accumulated(starts);
    const [columns, values] = [space.rawInts(count), space.rawDoubles(count)];
    for (const { from, to, ...part } of parts) {
      columns.set(part.columns.subarray(0, starts[to] - starts[from]), starts[from]);
      values.set(part.values.subarray(0, starts[to] - starts[from]), starts[from]);
    }
    coarse = new SplitMatrix(space, diagonal, { rows, width: rows, starts, columns, values });
  }
  scratch.refill(() => undefined);
  return coarse;
}

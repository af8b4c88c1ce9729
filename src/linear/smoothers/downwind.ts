import type { SplitMatrix } from '../../matrix/split-matrix';
import { entryOf } from '../../numerics/sparse';

/**
 * An order in which each point follows those upwind of it: the points that it depends on more than
 * they do on it. A depth-first search finds it, and cuts a closed streamline where it meets itself.
 */
export function downwindOrder(matrix: SplitMatrix): Int32Array {
  const { size } = matrix;
  const { starts, columns, values } = matrix.couplings;
  const [order, path] = [new Int32Array(size), new Int32Array(size)];
  const cursor = starts.slice();
  const seen = new Uint8Array(size);
  for (let root = 0, placed = 0; root < size; root++) {
    if (seen[root]) continue;
    seen[(path[0] = root)] = 1;
    for (let depth = 0; depth >= 0;) {
      const i = path[depth];
      if (cursor[i] === starts[i + 1]) {
        order[placed++] = path[depth--];
        continue;
      }
      const k = cursor[i]++;
      const j = columns[k];
      if (!seen[j] && Math.abs(values[k]) > Math.abs(entryOf(matrix, j, i)))
        seen[(path[++depth] = j)] = 1;
    }
  }
  return order;
}

import { compressRow, copyNumbers } from '../../matrix/copying';
import type { Csr } from '../../matrix/csr';
import { isArrayLike, type MatrixInput, readMatrix } from '../../matrix/input';

/** The most entries of a block that is read through the buffer. */
const BUFFERED = 2 ** 20;

/**
 * Reads one block after another. `readMatrix` makes room for every entry of a matrix in rows, which
 * costs as much as solving a level whose blocks are mostly zeros. This reuses that room.
 */
export class BlockReader {
  private columns = new Int32Array(0);
  private values = new Float64Array(0);

  read(given: MatrixInput): Csr {
    // Whatever is wrong with a block, readMatrix puts into words.
    return (isArrayLike(given) && this.readRows(given)) || readMatrix(given);
  }

  private readRows(given: ArrayLike<unknown>): Csr | undefined {
    const rows = given.length;
    const width = isArrayLike(given[0]) ? given[0].length : 0;
    if (rows <= 0 || width <= 0 || rows * width > BUFFERED) return undefined;
    if (this.values.length < rows * width)
      [this.columns, this.values] = [new Int32Array(rows * width), new Float64Array(rows * width)];
    const { columns, values } = this;
    const starts = new Int32Array(rows + 1);
    for (let i = 0; i < rows; i++) {
      const row = given[i];
      if (!isArrayLike(row) || row.length !== width) return undefined;
      copyNumbers(row, 0, width, values, starts[i]);
      if ((starts[i + 1] = compressRow(columns, values, starts[i], width)) < 0) return undefined;
    }
    return {
      rows,
      width,
      starts,
      columns: columns.slice(0, starts[rows]),
      values: values.slice(0, starts[rows]),
    };
  }
}

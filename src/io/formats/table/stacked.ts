// Recognises several matrices one above another, such as one for each horizon.
import { fileError, type Source } from '../../source';
import { parseNumber } from '../../text/numbers';
import { isNumber, type Line, plainForm } from './cells';

/** Rows one matrix apart differ by less than this share of what neighbouring rows do. */
const ALIKE = 0.5;

/** The mean distance between rows that are `period` apart. */
function distanceAt(rows: number[][], period: number): number {
  let sum = 0;
  for (let i = period; i < rows.length; i++)
    sum += rows[i].reduce((gap, value, c) => gap + Math.abs(value - rows[i - period][c]), 0);
  return sum / (rows.length - period);
}

export function refuseStacked(source: Source, table: Line[]): void {
  const length = table.at(-1)?.cells.length ?? 0;
  if (table.length < 2 * (length - 3)) return;
  const all = table.map(({ cells }) =>
    cells.filter(isNumber).map((cell) => parseNumber(plainForm(cell))),
  );
  const width = all.at(-1)?.length ?? 0;
  const rows = all.filter((row) => row.length === width);
  // One matrix has at most a line of labels and a line of totals more than it has columns.
  if (width < 2 || rows.length <= width + 2) return;
  const periods = [width, width - 1, width - 2].filter(
    (period) => period > 1 && rows.length % period === 0,
  );
  const [height] = periods.sort((a, b) => distanceAt(rows, a) - distanceAt(rows, b));
  if (!height || !(distanceAt(rows, height) < ALIKE * distanceAt(rows, 1))) return;
  const problem = `its ${rows.length} rows of ${width} numbers look like ${rows.length / height} matrices of ${height} rows, stacked.`;
  throw fileError(
    source,
    undefined,
    problem,
    'A chain has one matrix: save each in a file of its own.',
  );
}

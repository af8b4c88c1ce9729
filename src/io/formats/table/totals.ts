// The margins of a cross-table, which would otherwise pass for one more state.
import { show } from '../../../base/phrases';
import type { Source } from '../../source';
import { parseNumber } from '../../text/numbers';
import { plainForm } from './cells';
import type { Layout } from './layout';

const TOTAL = /^((grand|row|column)[ _]?)?(totals?|sums?|all):?$/i;
/** Totals are often taken before the cells are rounded. */
const ROUNDING = 0.02;

/** True if the last cell is the sum of the others. */
function endsInSum(cells: string[]): boolean {
  const values = cells.map((cell) => (cell ? parseNumber(plainForm(cell)) : 0));
  const total = values.pop() ?? NaN;
  const size = values.reduce((sum, value) => sum + Math.abs(value), 0);
  return Math.abs(values.reduce((sum, value) => sum + value, 0) - total) <= ROUNDING * size;
}

/** Drops a last row or column that is named as a total and holds the sums of the others. */
export function withoutTotals(source: Source, layout: Layout): Layout {
  let { header, rowLabels, rows } = layout;
  const [lastRow = '', lastColumn = ''] = [rowLabels?.at(-1), header?.cells.at(-1)];
  const body = TOTAL.test(lastRow) ? rows.slice(0, -1) : rows;
  if (body.length < 2) return layout;
  if (header && TOTAL.test(lastColumn) && body.every(({ cells }) => endsInSum(cells))) {
    source.notice(`the column ${show(lastColumn)} holds sums, and was left out.`);
    [header, ...rows] = [header, ...rows].map(({ number, cells }) => ({
      number,
      cells: cells.slice(0, -1),
    }));
  }
  const columnIsSummed = (_: string, c: number): boolean =>
    endsInSum(rows.map(({ cells }) => cells[c]));
  if (TOTAL.test(lastRow) && rows[0].cells.every(columnIsSummed)) {
    source.notice(`the row ${show(lastRow)} holds sums, and was left out.`);
    [rowLabels, rows] = [rowLabels?.slice(0, -1), rows.slice(0, -1)];
  }
  return { header, rowLabels, rows };
}

// A transition matrix as people save it from a spreadsheet.
import { show } from '../../../base/phrases';
import { TripletList } from '../../../matrix/assemble';
import type { Contents } from '../../contents';
import { fileError, type Source } from '../../source';
import { hasVanished, parseNumber } from '../../text/numbers';
import { EdgeList, type Shape } from '../edges';
import { inAscii, isNumber, type Line, plainForm, readLines } from './cells';
import { bare, findLayout, type Layout } from './layout';
import { findEdges, type LongForm, mayBeEdges } from './long-form';
import { nameStates } from './naming';
import { refuseStacked } from './stacked';
import { withoutTotals } from './totals';

function checkWidths(source: Source, { header, rows }: Layout): void {
  const model = header ?? rows[0];
  for (const { number, cells } of rows) {
    if (cells.length === model.cells.length) continue;
    const problem = `the row has ${cells.length} ${cells.length === 1 ? 'value' : 'values'}, but line ${model.number} has ${model.cells.length}.`;
    throw fileError(source, number, problem, 'Give every row one cell for each state.');
  }
}

/** A cell with a decimal comma, or with points between its thousands. */
const CONTINENTAL = /^[^.,]*,(\d{1,2}|\d{4,})\D*$|^\D?0,|\..*[.,]/;

/** Refuses 1,500, and 1.500 too in a table whose other cells have decimal commas. */
function checkMarks(source: Source, { rows }: Layout): void {
  const continental = rows.some(({ cells }) =>
    cells.some((cell) => CONTINENTAL.test(cell) && isNumber(cell)),
  );
  const unclear = continental ? /^\D?[1-9]\d{0,2}[,.]\d{3}$/ : /^\D?[1-9]\d{0,2},\d{3}$/;
  for (const { number, cells } of rows) {
    const cell = cells.map(inAscii).find((each) => unclear.test(each));
    if (cell === undefined) continue;
    const problem = `the ${cell.includes(',') ? 'comma' : 'point'} in ${show(cell)} could mark thousands or decimals.`;
    const remedy = `Write ${cell.replace(/[,.]/, '')} for thousands, or ${cell}0 for decimals.`;
    throw fileError(source, number, problem, remedy);
  }
  const mayBeCount = (cell: string): boolean => /^(\d*|[1-9]\d{0,2}\.\d{3})$/.test(cell);
  if (!rows.every(({ cells }) => cells.every(mayBeCount))) return;
  const pointed = rows.flatMap(({ cells }) => cells).find((cell) => cell.includes('.'));
  if (pointed)
    source.notice(`the point in ${show(pointed)} was taken to mark decimals, not thousands.`);
}

function readCell(source: Source, line: number, column: string, cell: string): number {
  if (cell === '') return 0;
  const text = plainForm(cell);
  const value = parseNumber(text);
  if (!Number.isNaN(value) && !hasVanished(text, value)) return value;
  const remedy = /^\(.*\d.*\)$|\d-$/.test(cell)
    ? 'Write a negative number with its minus sign first.'
    : 'Write a finite number that a double can hold, such as 0.25, 25% or 1/4.';
  throw fileError(source, line, `column ${column} holds ${show(cell)}.`, remedy);
}

function readLongForm(
  source: Source,
  { rows, from, to, weight }: LongForm,
  shape: Shape,
): Contents {
  const edges = new EdgeList(source, shape);
  if (weight !== undefined)
    checkMarks(source, {
      rows: rows.map(({ number, cells }) => ({ number, cells: [cells[weight] ?? ''] })),
    });
  for (const { number, cells } of rows) {
    if (!cells[from] || !cells[to] || (weight !== undefined && !cells[weight]))
      throw fileError(source, number, 'a cell is missing.', 'Give every edge the same cells.');
    const value =
      weight === undefined ? 1 : readCell(source, number, `${weight + 1}`, cells[weight]);
    edges.add(edges.named(cells[from]), edges.named(cells[to]), value, number);
  }
  return edges.finish();
}

function readMatrix(source: Source, table: Line[]): Contents {
  refuseStacked(source, table);
  const whole = findLayout(source, table);
  checkWidths(source, whole);
  checkMarks(source, whole);
  const layout = withoutTotals(source, whole);
  const { states, size, rowState, columnState } = nameStates(source, layout);
  const list = new TripletList();
  const lines = new Int32Array(size);
  const columns = columnState.map((state, c) => (states ? show(states[state]) : `${c + 1}`));
  layout.rows.forEach(({ number, cells }, r) => {
    lines[rowState[r]] = number;
    cells.forEach((cell, c) => {
      const value = readCell(source, number, columns[c], cell);
      if (value !== 0) list.add(rowState[r], columnState[c], value);
    });
  });
  const lacking = (listed: number[]): number[] => {
    const present = new Set(listed);
    return Array.from(lines.keys()).filter((state) => !present.has(state));
  };
  const unlisted = { rows: lacking(rowState), columns: lacking(columnState) };
  return {
    format: 'table',
    matrix: list.toCsr(size),
    states: Object.freeze(states),
    base: 1,
    lines,
    unlisted,
  };
}

export function readTable(source: Source, shape: Shape): Contents {
  const table = bare(readLines(source));
  const edges =
    shape.layout === 'matrix' ? undefined : findEdges(source, table, shape.layout === 'edges');
  if (edges) return readLongForm(source, edges, shape);
  const doubt = "If each line is an edge from one state to another, add `layout: 'edges'`.";
  return {
    ...readMatrix(source, table),
    doubt: !shape.layout && mayBeEdges(table) ? doubt : undefined,
  };
}

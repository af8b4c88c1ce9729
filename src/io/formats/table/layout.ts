// Finds the labels and the numbers among the cells of a table.
import { show } from '../../../base/phrases';
import { fileError, type Source } from '../../source';
import { isNumber, type Line } from './cells';

/** A table's numbers, with its labels taken off. */
export interface Layout {
  header?: Line;
  rowLabels?: string[];
  rows: Line[];
}

/** What programs write for a value that they could not compute. It is not a label. */
const FAILED_NUMBER = /^([+-]?(nan|inf|infinity)|#[A-Z/0]+[!?]|#N\/A)$/i;

export function filled(cells: string[]): string[] {
  return cells.filter((cell) => cell !== '');
}

export function isMostlyText(cells: string[]): boolean {
  const present = filled(cells);
  return (
    2 * present.filter((cell) => !isNumber(cell) && !FAILED_NUMBER.test(cell)).length >
    present.length
  );
}

function longest(lines: Line[]): number {
  return lines.reduce((most, { cells }) => Math.max(most, cells.length), 0);
}

/** Drops titles and footnotes: lines with one piece of text that is not the name of a state. */
function withoutNotes(lines: Line[]): Line[] {
  const isLone = ({ cells }: Line): boolean => filled(cells).length === 1 && isMostlyText(cells);
  const first = lines.find((line) => !isLone(line));
  if (!first || filled(first.cells).length === 1) return lines;
  const names = new Set(first.cells);
  return lines.filter(
    (line) => !isLone(line) || (line.number > first.number && names.has(filled(line.cells)[0])),
  );
}

/** Drops the columns that are empty throughout: at either side, and all if the first line names the others. */
function withoutMargins(lines: Line[]): Line[] {
  const isUsed: boolean[] = [];
  for (const { cells } of lines) cells.forEach((cell, c) => (isUsed[c] ||= cell !== ''));
  const [left, right] = [isUsed.indexOf(true), isUsed.lastIndexOf(true)];
  const isHeaded = lines.length > 0 && isMostlyText(lines[0].cells.slice(left + 1));
  const isKept = (_: string, c: number): boolean =>
    isUsed[c] || (!isHeaded && c > left && c < right);
  return lines.map(({ number, cells }) => ({ number, cells: cells.filter(isKept) }));
}

/** Supplies the cell above the row labels, which R leaves out and which spaces cannot show. */
function withCorner(lines: Line[]): Line[] {
  const [top, ...body] = lines;
  const lacksOne = body.every(({ cells }) => cells.length === top.cells.length + 1);
  const names = new Set(filled(top.cells));
  const isNamed = top.cells[0] !== '' && body.some(({ cells }) => names.has(cells[0]));
  return lacksOne && isNamed ? [{ ...top, cells: ['', ...top.cells] }, ...body] : lines;
}

/** Moves the row labels to the front, if a later column repeats the names in the first line. */
function withLabelsFirst(lines: Line[]): Line[] {
  const [top, ...body] = lines;
  const names = new Set(filled(top.cells).filter((cell) => !isNumber(cell)));
  const c = top.cells.findIndex((_, c) => body.every(({ cells }) => names.has(cells[c])));
  if (c <= 0) return lines;
  return lines.map(({ number, cells }) => ({
    number,
    cells: [cells[c], ...cells.slice(0, c), ...cells.slice(c + 1)],
  }));
}

/** Drops last columns of text that name no state, where the labels leave no doubt. */
function withoutRemarks(source: Source, lines: Line[]): Line[] {
  const [top, ...body] = lines;
  const states = new Set(body.map(({ cells }) => cells[0]));
  const isRemark = (c: number): boolean => {
    const column = body.map(({ cells }) => cells[c] ?? '');
    return !states.has(top.cells[c]) && isMostlyText(column) && !column.some(isNumber);
  };
  let end = top.cells.length;
  while (end > 2 && isRemark(end - 1)) end--;
  const labelled = top.cells.slice(1, end).some((cell) => states.has(cell) && !isNumber(cell));
  if (end === top.cells.length || !labelled) return lines;
  for (const name of top.cells.slice(end))
    source.notice(`the column ${show(name)} holds text, and was left out.`);
  return lines.map(({ number, cells }) => ({ number, cells: cells.slice(0, end) }));
}

/** True if the first line and the first column hold distinct numbers, and one has all of the other's. */
function hasNumberedSides([top, ...body]: Line[]): boolean {
  const [corner, ...labels] = top.cells;
  const across = new Set(labels);
  // An empty corner may be a zero, and then only whole numbers are likely to be labels.
  const isLabel = (cell: string): boolean => /\p{L}/u.test(corner) || /^-?\d+$/.test(cell);
  return (
    !(isNumber(corner) && /\d/.test(corner)) &&
    body.length > 1 &&
    across.size === labels.length &&
    new Set(body.map(({ cells }) => cells[0])).size === body.length &&
    body.every(({ cells }) => isLabel(cells[0])) &&
    (body.every(({ cells }) => across.has(cells[0])) ||
      labels.every((label) => body.some(({ cells }) => cells[0] === label)))
  );
}

/** True if the cells could be the numbers of states: distinct, and whole. */
function areNumbering(cells: string[]): boolean {
  return (
    cells.length > 1 &&
    new Set(cells).size === cells.length &&
    cells.every((cell) => /^-?\d+$/.test(cell))
  );
}

/** The lines of a table, without what surrounds it. */
export function bare(lines: Line[]): Line[] {
  return withoutMargins(withoutNotes(lines));
}

export function findLayout(source: Source, table: Line[]): Layout {
  if (!table.some(({ cells }) => cells.some(isNumber))) {
    throw fileError(
      source,
      undefined,
      'there are no numbers in the file.',
      'Give a square table of probabilities or rates.',
    );
  }
  const lines = withoutRemarks(source, withLabelsFirst(withCorner(table)));
  const [top, ...body] = lines;
  const width = longest(lines);
  const firsts = (from: Line[]): string[] => from.map(({ cells }) => cells[0]);
  const bothNumbered = hasNumberedSides(lines);
  const namedColumns = isMostlyText(top.cells.slice(width > 1 ? 1 : 0));
  const namedRows = body.length > 0 && isMostlyText(firsts(body));
  const sideWidth = Number(namedRows);

  const hasHeader =
    bothNumbered ||
    namedColumns ||
    (lines.length === width - sideWidth + 1 && areNumbering(top.cells.slice(sideWidth)));
  const rows = hasHeader ? body : lines;
  const cornered = hasHeader && top.cells[0] === '';
  const hasSide =
    bothNumbered ||
    namedRows ||
    cornered ||
    (width === rows.length + 1 && areNumbering(firsts(rows)));
  if (!bothNumbered && hasHeader && !namedColumns)
    source.notice(`the numbers on line ${top.number} were taken as labels.`);
  if (hasSide && !bothNumbered && !namedRows && !cornered)
    source.notice('the numbers in the first column were taken as labels.');
  if (!hasSide) return { header: hasHeader ? top : undefined, rows };

  return {
    header: hasHeader ? { number: top.number, cells: top.cells.slice(1) } : undefined,
    rowLabels: firsts(rows),
    rows: rows.map(({ number, cells }) => ({ number, cells: cells.slice(1) })),
  };
}

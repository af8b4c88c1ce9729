// Tells a list of edges, from,to[,weight], from a matrix, and finds its columns.
import { listed, show } from '../../../base/phrases';
import { fileError, type Source } from '../../source';
import { parseNumber } from '../../text/numbers';
import { isNumber, type Line, plainForm } from './cells';
import { bare, filled, isMostlyText } from './layout';

export interface LongForm {
  rows: Line[];
  from: number;
  to: number;
  weight: number | undefined;
}

const KIND = '([ _.-]\\w+|state|node\\w*|n?id)?$';
const FROM = new RegExp(`^(from|source|src|origin|start|current|prev(ious)?|row|i)${KIND}`, 'i');
const TO = new RegExp(`^(to|target|dst|dest(ination)?|end|next|col(umn)?|j)${KIND}`, 'i');
/** The names of weights, the most telling first. */
const WEIGHTS = [/^p$|prob/i, /^q$|rate|weight/i, /^[nw]$|count|freq|value|data/i];

export const isWhole = (cell: string): boolean => /^\d+$/.test(cell);
const isName = (cell: string): boolean => /^-?\d+$/.test(cell) || !isNumber(cell);

function onlyMatch(cells: string[], pattern: RegExp): number {
  const first = cells.findIndex((cell) => pattern.test(cell));
  return cells.findLastIndex((cell) => pattern.test(cell)) === first ? first : -1;
}

/** The columns that a line of headings names, if it names those of the two ends. */
export function endsIn(headings: string[]): [from: number, to: number] | undefined {
  const [from, to] = [onlyMatch(headings, FROM), onlyMatch(headings, TO)];
  return from >= 0 && to >= 0 ? [from, to] : undefined;
}

function weightIn(source: Source, header: Line, rows: Line[], ends: number[]): number | undefined {
  const others = header.cells.flatMap((name, c) => (name && !ends.includes(c) ? c : []));
  const numeric = others.filter((c) => rows.some(({ cells }) => isNumber(cells[c] ?? '')));
  const named = WEIGHTS.map((pattern) => numeric.filter((c) => pattern.test(header.cells[c])));
  const [weight, rival] = named.find(({ length }) => length > 0) ?? numeric;
  const names = (columns: number[]): string => listed(columns, 8, (c) => show(header.cells[c]));
  if (rival !== undefined) {
    const problem = `the weights could be in any of the columns ${names(numeric)}.`;
    throw fileError(source, header.number, problem, 'Keep one, or head one alone "probability".');
  }
  const unused = others.filter((c) => c !== weight);
  if (unused.length > 0) source.notice(`the edges were read without ${names(unused)}.`);
  return weight;
}

function byHeadings(source: Source, lines: Line[]): LongForm | undefined {
  const k = lines.slice(0, 10).findIndex(({ cells }) => endsIn(cells));
  const rows = lines.slice(k + 1);
  if (k < 0 || rows.length === 0) return undefined;
  const header = lines[k];
  const [from, to] = endsIn(header.cells) as number[];
  // The states of a matrix may have such names too.
  const isWeighted = header.cells.some((name) => /^(probability|rate|weight|count)$/i.test(name));
  const isEdge = ({ cells }: Line): boolean =>
    cells[0] !== header.cells[to] && isName(cells[from] ?? '') && isName(cells[to] ?? '');
  if (!isWeighted && !rows.every(isEdge)) return undefined;
  return { rows, from, to, weight: weightIn(source, header, rows, [from, to]) };
}

function sumToOne(rows: string[][]): boolean {
  const sumOf = (cells: string[]): number =>
    cells.reduce((sum, cell) => sum + parseNumber(plainForm(cell)), 0);
  return rows.every((cells) => Math.abs(sumOf(cells) - 1) < 0.02);
}

/** True if whole numbers are better taken as a matrix, perhaps with numbers for labels. */
function suitsMatrix(lines: Line[], hasHeader: boolean): boolean {
  const rows = lines.map(({ cells }) => cells);
  const width = rows[0].length;
  if (rows.length === width) return true;
  if (rows.length === width - 1) return sumToOne(rows.map((cells) => cells.slice(1)));
  if (rows.length !== width + 1 || hasHeader) return false;
  return ['0,1,2', '1,2,3'].includes(rows[0].join()) || sumToOne(rows.slice(1));
}

/** True if a first line of two or three cells heads the others. */
function isHeading([{ cells: top }, ...rest]: Line[]): boolean {
  if (rest.length === 0 || top.some((cell) => cell === '' || isNumber(cell))) return false;
  const isNew = (name: string): boolean => !rest.some(({ cells }) => cells.includes(name));
  return top.length === 3 || top.every(isNew);
}

/** NumPy and spreadsheets may write the number of a state as 3.0 or 3e+00. */
function asWhole(cell: string = ''): string {
  const value = isWhole(cell) ? NaN : parseNumber(plainForm(cell));
  return Number.isSafeInteger(value) && /\d/.test(cell) && !/[%/]/.test(cell)
    ? String(value)
    : cell;
}

const hasNumberedEnds = ({ cells }: Line): boolean =>
  isWhole(asWhole(cells[0])) && isWhole(asWhole(cells[1]));

/** True if a small square of numbers could be a list of edges too. */
export function mayBeEdges(lines: Line[]): boolean {
  return (
    lines.length > 1 &&
    lines.length <= 4 &&
    lines.every((line) => line.cells.length <= 3 && hasNumberedEnds(line))
  );
}

export function findEdges(source: Source, table: Line[], isCertain: boolean): LongForm | undefined {
  const isComment = ({ cells }: Line): boolean =>
    /^(#(?!\d|N\/A$|[A-Z/0]+[!?]$)|%)/.test(cells[0] ?? '');
  const lines = table.some(isComment) ? bare(table.filter((line) => !isComment(line))) : table;
  const named = byHeadings(source, lines);
  if (named || lines.length === 0) return named;
  const width = Math.max(lines[0].cells.length, lines[lines.length >> 1].cells.length);
  const wide = lines.find(({ cells }) => cells.length > width || cells.length > 3);
  if (wide && isCertain)
    throw fileError(
      source,
      wide.number,
      `the line has ${wide.cells.length} cells.`,
      'Write from, to and perhaps a weight.',
    );
  if (width < 2 || wide) return undefined;
  const hasHeader = isHeading(lines);
  const rows = lines.slice(Number(hasHeader));
  const targets = lines.slice(1).map(({ cells }) => cells[1] ?? '');
  const hasNames = isMostlyText(targets) && filled(lines[0].cells).length === width;
  const hasNumbers = rows.every(hasNumberedEnds) && !suitsMatrix(rows, hasHeader);
  if (!isCertain && !hasNames && !hasNumbers) return undefined;
  if (hasHeader) source.notice(`line ${lines[0].number} was taken as headings.`);
  if (!isCertain && !hasNames && rows.length <= width + 1)
    source.notice("each line was taken as an edge. If this is a matrix, add `layout: 'matrix'`.");
  const tidy = ({ number, cells: [from, to, ...rest] }: Line): Line => ({
    number,
    cells: [asWhole(from), asWhole(to), ...rest],
  });
  return {
    rows: hasNames ? rows : rows.map(tidy),
    from: 0,
    to: 1,
    weight: width === 3 ? 2 : undefined,
  };
}

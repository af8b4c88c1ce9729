// Splits the text of a table into cells, and reads the numbers in them.
import Papa from 'papaparse';
import { fileError, type Source } from '../../source';
import { textOf } from '../../text/decode';
import { parseNumber } from '../../text/numbers';

/** A line that is not blank or a rule, with its cells trimmed. */
export interface Line {
  number: number;
  cells: string[];
}

/** On a tie the earlier wins: a comma may be a decimal mark, and a space part of a name. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLE = 1 << 16;
/** How printed tables, and the accounting format of spreadsheets, show a zero. */
const DASH = /^[-–—]$/;
/** A cell of a blank line, or of a rule such as the one under a Markdown header. */
const RULE = /^(:?[-=]{2,}:?)?$/;
/** Text that an apostrophe keeps a spreadsheet from taking for a formula. */
const GUARDED = /^'[=+\-@]/;

/** Thousands, set off by one kind of mark, and perhaps decimals after another. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([,.'’\u00a0\u2009\u202f])\d{3}(?:\2\d{3})*)((?!\2)[,.]\d+)?$/;

/** Drops the marks between thousands, unless there is just one and it could mark decimals. */
function ungrouped(text: string): string {
  const [, whole, mark, decimals = ''] = GROUPED.exec(text) ?? [];
  if (!whole || (/^[^,.]*[,.]\d{3}$/.test(text) && /[,.]/.test(mark) && !decimals)) return text;
  return whole.replaceAll(mark, '') + decimals;
}

/** A cell without full-width characters or a typographic minus. */
export function inAscii(cell: string): string {
  return cell.replace(/[！-～−]/g, (each) => (each === '−' ? '-' : each.normalize('NFKC')));
}

/** A cell as a plain decimal number, if it is one: in ASCII, with a point and no percent sign. */
export function plainForm(cell: string): string {
  if (DASH.test(cell)) return '0';
  if (/^[+-]?\d*(\.\d*)?$/.test(cell)) return cell;
  const text = ungrouped(inAscii(cell)).replace(',', '.');
  if (!text.endsWith('%')) return text;
  const [, digits, exponent = '0'] = /^([^e]*)(?:e([+-]?\d+))?%$/i.exec(text) ?? [];
  return digits ? `${digits.trimEnd()}e${Number(exponent) - 2}` : text;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(plainForm(cell)));
}

/** `complain` hears of a quote that is never closed. */
function split(text: string, delimiter: string, complain?: (line: number) => void): Line[] {
  const spaced = delimiter === ' ';
  const { data, errors } = Papa.parse<string[]>(spaced ? text.replace(/\t/g, ' ') : text, {
    delimiter,
    newline: '\n',
  });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes')?.row;
  const lines: Line[] = [];
  let number = 1;
  data.forEach((raw, row) => {
    if (row === unclosed) complain?.(number);
    // A quote that follows a space is left in place by the parser.
    const trimmed = raw.map((cell) =>
      (/^\s+"/.test(cell) ? cell.trim().replace(/^"(.*)"$/s, '$1') : cell).trim(),
    );
    const cells = (spaced ? trimmed.filter((cell) => cell !== '') : trimmed).map((cell) =>
      GUARDED.test(cell) ? cell.slice(1) : cell,
    );
    const isRule = trimmed.every((cell) => RULE.test(cell));
    if (!isRule) lines.push({ number, cells });
    number += raw.join('').split('\n').length;
  });
  return lines;
}

/** The delimiter that yields the most numbers and the least other text with digits in it. */
function likelyDelimiter(text: string): string {
  const sample = text.slice(0, Math.max(SAMPLE, 4 * text.indexOf('\n')));
  const scores = DELIMITERS.map((delimiter) =>
    split(sample, delimiter)
      .flatMap(({ cells }) => cells)
      .reduce((score, cell) => score + (isNumber(cell) ? 2 : /\d/.test(cell) ? -1 : 0), 0),
  );
  // Spaces also find the numbers in a title, but lose the empty cells between tabs.
  scores[DELIMITERS.indexOf(' ')] *= 0.7;
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Spaces split a title or a footnote into words, so it shows by not fitting the lines between. */
function withoutProse(lines: Line[]): Line[] {
  const numbersIn = ({ cells }: Line): number => cells.filter(isNumber).length;
  const isNumeric = (line: Line): boolean => 2 * numbersIn(line) > line.cells.length;
  const [first, last] = [lines.findIndex(isNumeric), lines.findLastIndex(isNumeric)];
  if (first < 0) return lines;
  const { cells } = lines[last];
  const heading = lines[first - 1]?.cells.length;
  const isHeading =
    heading === cells.length ||
    (heading === cells.length - 1 && heading > 1) ||
    lines[first - 1]?.cells.includes(cells[0]);
  const isWithin = (line: Line): boolean =>
    numbersIn(line) > 0 &&
    (line.cells.length === cells.length || line.cells.length - numbersIn(line) < 2);
  return lines.filter(
    (line, k) => (k >= first && k <= last) || (k === first - 1 && isHeading) || isWithin(line),
  );
}

export function readLines(source: Source): Line[] {
  let text = textOf(source)
    .replace(/\r\n?/g, '\n')
    .replace(/^# .*$/gm, '');
  // Excel honours and writes a first line such as "sep=;".
  const stated = /^"?sep=(.)"?(?=\n)/i.exec(text);
  if (stated) text = text.slice(stated[0].length);
  const delimiter = stated?.[1] ?? likelyDelimiter(text);
  const lines = split(text, delimiter, (line) => {
    throw fileError(
      source,
      line,
      'a quote is never closed.',
      'Close it, or check whether the file is cut short.',
    );
  });
  return delimiter === ' ' ? withoutProse(lines) : lines;
}

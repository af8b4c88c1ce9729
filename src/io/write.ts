// Results as text, in pieces, so that a large one never has to fit in a single string.
import Papa from 'papaparse';

const CHUNK = 4096;

/** Infinity has no form in JSON, so it is written as a string. */
function scalar(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    each === Infinity || each === -Infinity ? String(each) : each,
  );
}

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

function* jsonValue(value: unknown, indent: string): Iterable<string> {
  if (typeof value !== 'object' || value === null) return yield scalar(value);
  let separator = '';
  if (isList(value)) {
    yield '[';
    for (const item of value) {
      if (typeof item !== 'object') yield separator + (Number.isFinite(item) ? item : scalar(item));
      else yield* [separator, ...jsonValue(item, indent)];
      separator = ', ';
    }
    return yield ']';
  }
  yield '{';
  for (const [key, item] of Object.entries(value)) {
    if (item === undefined) continue;
    yield `${separator}\n${indent}  ${scalar(key)}: `;
    yield* jsonValue(item, `${indent}  `);
    separator = ',';
  }
  yield separator ? `\n${indent}}` : '}';
}

/** JSON in which typed arrays and other iterables are plain arrays. */
export function* writeJson(value: unknown): Iterable<string> {
  yield* jsonValue(value, '');
  yield '\n';
}

const CSV: Papa.UnparseConfig = {
  escapeFormulae: /^(?!-\d+(\.\d+)?$)[=+\-@\t\r]/,
  // A reader that guesses the separator could split a bare cell at either of these.
  quotes: (cell) => typeof cell === 'string' && /[;\t]/.test(cell),
  newline: '\n',
};

/** CSV in which no text can be taken for a formula by a spreadsheet. */
export function* writeCsv(
  header: string[] | undefined,
  rows: Iterable<(string | number)[]>,
): Iterable<string> {
  const format = (chunk: (string | number)[][]): string => `${Papa.unparse(chunk, CSV)}\n`;
  let chunk: (string | number)[][] = header ? [header] : [];
  for (const row of rows) {
    if (chunk.push(row) < CHUNK) continue;
    yield format(chunk);
    chunk = [];
  }
  if (chunk.length > 0) yield format(chunk);
}

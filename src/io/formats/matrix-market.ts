import { show } from '../../base/phrases';
import type { Chain } from '../../chain/chain';
import type { TripletList } from '../../matrix/assemble';
import type { Contents } from '../contents';
import { checkCount, checkHeader, roomFor } from '../entries';
import { binaryKind } from '../open';
import { fileError, headOf, type Source } from '../source';
import { Scanner } from '../text/scanner';

const FIELDS = ['real', 'double', 'integer', 'unsigned-integer', 'pattern'];
/** What the entry across the diagonal is multiplied by. */
const MIRRORS = new Map([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

interface Banner {
  dense: boolean;
  pattern: boolean;
  mirror: number;
}

function readBanner(source: Source): Banner {
  if (binaryKind(source.bytes))
    throw fileError(
      source,
      undefined,
      'this is not a text file.',
      'Save it in Matrix Market format.',
    );
  const scanner = new Scanner(headOf(source), '\0');
  scanner.nextRecord();
  const text = scanner.restOfLine();
  const [tag, object, layout, field, symmetry = 'general'] = text.toLowerCase().split(/\s+/);
  if (field === 'complex')
    throw scanner.error('the values are complex.', 'Only real values can be read.');
  const mirror = MIRRORS.get(symmetry);
  const known = /^%+matrixmarket$/.test(tag) && object === 'matrix' && FIELDS.includes(field);
  if (!known || mirror === undefined || !['coordinate', 'array'].includes(layout)) {
    const remedy =
      'Start the file with a line such as "%%MatrixMarket matrix coordinate real general".';
    throw scanner.error(`${show(text)} is not a Matrix Market banner.`, remedy);
  }
  return { dense: layout === 'array', pattern: field === 'pattern', mirror };
}

function addMirrored(list: TripletList, i: number, j: number, value: number, mirror: number): void {
  list.add(i, j, value);
  if (mirror !== 0 && i !== j) list.add(j, i, mirror * value);
}

function readCoordinates(
  scanner: Scanner,
  rows: number,
  width: number,
  { pattern, mirror }: Banner,
): TripletList {
  const declared = scanner.integer('the number of entries');
  scanner.endLine('three numbers');
  checkHeader(scanner, rows, width, declared);
  const list = roomFor(declared);
  let found = 0;
  let weighted = false;
  const add = (i: number, j: number, value: number): void => addMirrored(list, i, j, value, mirror);
  const entries = { base: 1, rows, width, signed: true, add };
  while (scanner.nextRecord()) {
    const taken = pattern ? 0 : scanner.takePlain(entries);
    found += taken || 1;
    if (taken > 0) continue;
    const i = scanner.index('the row', 1, rows);
    const j = scanner.index('the column', 1, width);
    const hasValue = !pattern || scanner.hasField();
    weighted ||= hasValue;
    add(i, j, hasValue ? scanner.number('the value') : 1);
    scanner.endLine('a row, a column and a value');
  }
  checkCount(scanner, declared, found);
  if (pattern && weighted)
    scanner.source.notice('the banner says "pattern", but there are values. They were used.');
  return list;
}

/** Column by column. With a mirror, a column starts on the diagonal, or below it if skew. */
function readArray(scanner: Scanner, rows: number, width: number, { mirror }: Banner): TripletList {
  scanner.endLine('two numbers');
  const declared = mirror === 0 ? rows * width : (rows * (rows + mirror)) / 2;
  checkHeader(scanner, rows, width, declared);
  const list = roomFor(0);
  const top = (j: number): number => (mirror === 0 ? 0 : mirror > 0 ? j : j + 1);
  let found = 0;
  for (let j = 0, i = top(0); scanner.nextRecord(); found++) {
    const value = scanner.number('the value');
    if (value !== 0 && found < declared) addMirrored(list, i, j, value, mirror);
    if (++i >= rows) i = top(++j);
  }
  checkCount(scanner, declared, found);
  return list;
}

export function readMatrixMarket(source: Source): Contents {
  const banner = readBanner(source);
  const scanner = new Scanner(source, '%');
  scanner.nextRecord();
  const rows = scanner.integer('the number of rows');
  const width = scanner.integer('the number of columns');
  if (banner.mirror !== 0 && rows !== width) {
    throw scanner.error(
      `a symmetric matrix has ${rows} rows and ${width} columns.`,
      'Correct the header.',
    );
  }
  const list = (banner.dense ? readArray : readCoordinates)(scanner, rows, width, banner);
  return { format: 'matrix-market', matrix: list.intoCsr(rows, width), base: 1 };
}

/** The lines of a chain's matrix. Each number reads back as the same double. */
export function* writeMatrixMarket(chain: Chain): Iterable<string> {
  const { indptr, indices, data } = chain.toMatrix();
  yield '%%MatrixMarket matrix coordinate real general\n';
  yield chain.type === 'dtmc'
    ? '% The transition matrix of a DTMC.\n'
    : '% The generator of a CTMC.\n';
  yield `${chain.size} ${chain.size} ${data.length}\n`;
  for (let i = 0; i < chain.size; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) yield `${i + 1} ${indices[k] + 1} ${data[k]}\n`;
  }
}

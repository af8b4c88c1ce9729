// The zip archives of scipy.sparse.save_npz and numpy.savez.
import CRC32 from 'crc-32';
import { unzipSync, zipSync } from 'fflate';
import { InputError } from '../../../base/errors';
import { listed, show } from '../../../base/phrases';
import type { Chain } from '../../../chain/chain';
import { TripletList } from '../../../matrix/assemble';
import { type Csr, transpose } from '../../../matrix/csr';
import { type MatrixInput, readMatrix } from '../../../matrix/input';
import { checkSize } from '../../../matrix/limits';
import { checkLength } from '../../chunks';
import type { Contents } from '../../contents';
import { fileError, inFile, type Source } from '../../source';
import { wholeOf } from '../../text/decode';
import { damaged, type NumpyArray, readNpy, readNpyWord, writeNpy } from './npy';

const DIRECTORY_ENTRY = 0x02014b50;

/** The checksums in the archive's directory, which fflate does not look at. */
function checksumsIn(zip: Uint8Array, entries: number): Set<number> {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const found: number[] = [];
  for (let at = zip.length - 46; at >= 0 && found.length < entries; at--)
    if (view.getUint32(at, true) === DIRECTORY_ENTRY) found.push(view.getInt32(at + 16, true));
  return new Set(found);
}

function unzip(source: Source): Map<string, Uint8Array> {
  const zip = wholeOf(source);
  let [length, entries] = [0, 0];
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (++entries > zip.length / 46) throw new Error();
    if (/^(xl\/|mimetype$)/.test(name))
      throw fileError(
        source,
        undefined,
        'this is a spreadsheet workbook.',
        'Save the sheet as CSV.',
      );
    if (!name.endsWith('.npy')) return false;
    checkLength(source.name, originalSize);
    checkLength(source.name, (length += originalSize), source.maxBytes, 'Raise `maxBytes`.');
    return true;
  };
  try {
    const members = Object.entries(unzipSync(zip, { filter }));
    const checksums = checksumsIn(zip, entries);
    if (!members.every(([, bytes]) => checksums.has(CRC32.buf(bytes)))) throw new Error();
    return new Map(members.map(([name, bytes]) => [name.slice(0, -4), bytes]));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : damaged(source.name, 'the zip archive is damaged or cut short.');
  }
}

function dense(source: Source, { shape, data }: NumpyArray): Csr {
  if (shape.length === 2)
    return inFile(source, () => readMatrix({ shape: [shape[0], shape[1]], data }));
  const problem = `the array has the shape (${shape.join(', ')}).`;
  throw fileError(source, undefined, problem, 'A matrix has two dimensions.');
}

/** Entry j of the diagonal with offset d lies in column j and row j − d. */
function fromDiagonals(
  [rows, width]: number[],
  offsets: Float64Array,
  { data }: NumpyArray,
): MatrixInput {
  checkSize('The matrix has', Math.max(rows, width), 0);
  const list = new TripletList();
  const length = data.length / offsets.length;
  offsets.forEach((offset, d) => {
    for (let j = Math.max(0, offset); j < Math.min(length, width, rows + offset); j++)
      list.add(j - offset, j, data[d * length + j]);
  });
  const { starts, columns, values } = list.toCsr(rows, width);
  return { shape: [rows, width], indptr: starts, indices: columns, data: values };
}

function sparse(source: Source, members: Map<string, Uint8Array>, format: string): Csr {
  const array = (name: string): NumpyArray => {
    const bytes = members.get(name);
    if (!bytes) throw damaged(source.name, `the array ${show(name)} is missing.`);
    return readNpy(`${source.name} (${name})`, bytes);
  };
  const sizes = Array.from(array('shape').data.subarray(0, 3));
  if (sizes.length !== 2 || !sizes.every((size) => Number.isInteger(size) && size > 0))
    throw fileError(
      source,
      undefined,
      `the shape is (${sizes.join(', ')}).`,
      'A matrix has rows and columns.',
    );
  const shape: [number, number] = format === 'csc' ? [sizes[1], sizes[0]] : [sizes[0], sizes[1]];
  const values = array('data');
  const { data } = values;
  const read = (input: () => MatrixInput): Csr => inFile(source, () => readMatrix(input()));
  if (format === 'csr' || format === 'csc') {
    const [indptr, indices] = [array('indptr').data, array('indices').data];
    const matrix = read(() => ({ shape, indptr, indices, data }));
    return format === 'csc' ? transpose(matrix) : matrix;
  }
  if (format === 'coo') {
    const coords = members.has('coords') ? array('coords').data : undefined;
    const row = coords?.subarray(0, data.length) ?? array('row').data;
    const col = coords?.subarray(data.length) ?? array('col').data;
    return read(() => ({ shape, row, col, data }));
  }
  const offsets = format === 'dia' ? array('offsets').data : undefined;
  if (offsets?.every(Number.isInteger) && values.shape[0] === offsets.length)
    return read(() => fromDiagonals(shape, offsets, values));
  throw fileError(
    source,
    undefined,
    `the sparse format ${show(format)} cannot be read.`,
    'Save matrix.tocsr().',
  );
}

export function readNpz(source: Source): Contents {
  const members = unzip(source);
  const [only] = members.values();
  const format = members.get('format');
  if (format)
    return {
      format: 'npz',
      matrix: sparse(source, members, readNpyWord(source.name, format)),
      base: 0,
    };
  if (members.size === 1)
    return { format: 'npz', matrix: dense(source, readNpy(source.name, only)), base: 0 };
  const held =
    members.size > 0 ? `the arrays ${listed([...members.keys()], 6, show)}` : 'no NumPy array';
  const remedy =
    'Give one matrix, as scipy.sparse.save_npz or numpy.save writes it, or unpack the archive.';
  throw fileError(source, undefined, `the zip archive holds ${held}.`, remedy);
}

export function readDenseNpy(source: Source): Contents {
  return { format: 'npy', matrix: dense(source, readNpy(source.name, wholeOf(source))), base: 0 };
}

/** What scipy.sparse.load_npz reads as a CSR matrix. */
export function writeNpz(chain: Chain): Uint8Array {
  const { shape, indptr, indices, data } = chain.toMatrix();
  const members = {
    'format.npy': writeNpy('|S3', [], new TextEncoder().encode('csr')),
    'shape.npy': writeNpy('<i8', [2], BigInt64Array.from(shape, BigInt)),
    'indptr.npy': writeNpy('<i4', [indptr.length], indptr),
    'indices.npy': writeNpy('<i4', [indices.length], indices),
    'data.npy': writeNpy('<f8', [data.length], data),
  };
  checkLength('The archive', indptr.byteLength + indices.byteLength + data.byteLength);
  return zipSync(members, { level: 1, mtime: new Date(2000, 0) });
}

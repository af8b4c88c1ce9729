// Tensors from files: FROSTT's .tns, with a line of indices and a value for each entry, and .npy.
import { count } from '../../base/phrases';
import { doubled } from '../../matrix/assemble';
import { checkSize, MOST_ROWS } from '../../matrix/limits';
import { MOST_MODES, type TensorInput } from '../../tensor/input';
import { binaryKind } from '../open';
import { emptyFile, fileError, headOf, place, type Source } from '../source';
import { wholeOf } from '../text/decode';
import { Scanner } from '../text/scanner';
import { readNpy } from './numpy/npy';

const LINE = 'the indices of one entry and then its value, with spaces between,';

/** The number of modes, which the first entry shows. */
function orderOf(scanner: Scanner): number {
  let fields = 0;
  for (; fields <= MOST_MODES + 1 && scanner.hasField() && scanner.word(); fields++);
  if (fields > 2 && fields <= MOST_MODES + 1) return fields - 1;
  const found =
    fields > 2 ? `over ${MOST_MODES + 1} fields` : `${fields} field${fields === 1 ? '' : 's'}`;
  const problem = `there ${fields === 1 ? 'is' : 'are'} ${found}, but an entry has 2 to ${MOST_MODES} indices and a value.`;
  throw scanner.error(problem, `Write ${LINE} on each line. Start any other line with #.`);
}

/** Indices count from 1, and the largest of a mode is its length. */
function readTns(source: Source): TensorInput {
  const scanner = new Scanner(source, '#');
  const head = new Scanner(headOf(source), '#');
  if (!head.nextRecord()) throw emptyFile(source);
  const order = orderOf(head);
  const shape = new Array<number>(order).fill(0);
  const expected = `${order} indices and a value`;
  let data: Float64Array = new Float64Array(1024);
  let coords: Int32Array[] = shape.map(() => new Int32Array(data.length));
  let length = 0;
  for (; scanner.nextRecord(); length++) {
    if (length === data.length) {
      checkSize(`${place(source, scanner.line)}: the coordinates have`, 0, order * length);
      data = doubled(data);
      coords = coords.map(doubled);
    }
    for (let n = 0; n < order; n++) {
      const index = (coords[n][length] = scanner.index('index', 1, MOST_ROWS));
      if (index >= shape[n]) shape[n] = index + 1;
    }
    data[length] = scanner.number('the value');
    scanner.endLine(expected);
  }
  source.notice(
    `${source.name}: read as a ${shape.join(' × ')} tensor with ${count(length)} entries.`,
  );
  return {
    shape,
    coords: coords.map((list) => list.subarray(0, length)),
    data: data.subarray(0, length),
  };
}

/** The contents decide the format, whatever the name. */
export function readTensor(source: Source): TensorInput {
  const kind = binaryKind(source.bytes);
  if (kind && kind !== 'npy') {
    const problem = kind === 'zip' ? 'this is a zip archive.' : "this is in PETSc's format.";
    throw fileError(source, undefined, problem, 'Save one array with numpy.save.');
  }
  return kind ? readNpy(source.name, wholeOf(source)) : readTns(source);
}

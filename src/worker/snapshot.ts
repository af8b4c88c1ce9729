import { InputError } from '../base/errors';
import { type MatrixInput, readMatrix } from '../matrix/input';

type Fields = Record<string, unknown>;

/** No input is nested nearly so deeply, unless it holds itself. */
const DEEPEST = 32;

function unsendable(place: string, what: string, remedy: string): InputError {
  const problem = `${place} is ${what}, which cannot be sent to a worker.`;
  return new InputError('INVALID_OPTION', problem, remedy);
}

/** True for a matrix of mathjs or ml-matrix, which is read through its methods. */
function isForeignMatrix(fields: Fields): boolean {
  return (
    typeof fields.storage === 'function' || (typeof fields.get === 'function' && 'rows' in fields)
  );
}

function copyObject(value: object, root: string, path: string, depth: number): unknown {
  const inner = (item: unknown, step: string): unknown => copy(item, root, path + step, depth + 1);
  if (Array.isArray(value))
    return value.map((item, k) => (typeof item === 'number' ? item : inner(item, `[${k}]`)));
  // A clone of a view would bring the whole buffer behind it.
  if (ArrayBuffer.isView(value) && 'length' in value)
    return Uint8Array.prototype.slice.call(value as Uint8Array);
  if (isForeignMatrix(value as Fields)) {
    const { rows, width, starts, columns, values } = readMatrix(value as MatrixInput);
    return { shape: [rows, width], indptr: starts, indices: columns, data: values };
  }
  // No function takes these, and each has its own way to say so.
  if (value instanceof Map || value instanceof Set)
    return value instanceof Map ? new Map() : new Set();
  if (Symbol.iterator in value && !('length' in value))
    throw unsendable(placeOf(root, path), 'an iterator', 'Give the data whole.');
  const copied = Object.entries(value).map(([key, item]) => [key, inner(item, `.${key}`)]);
  // The length of an array-like may be a getter of its class.
  if ('length' in value) copied.push(['length', inner(value.length, '.length')]);
  return Object.fromEntries(copied);
}

function placeOf(root: string, path: string): string {
  return path ? `In ${root}, \`${path.replace(/^\./, '')}\`` : root.replace(/^t/, 'T');
}

function copy(value: unknown, root: string, path: string, depth: number): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') {
    const remedy = 'Give plain data, or use the function that runs on this thread.';
    throw unsendable(placeOf(root, path), `a ${typeof value}`, remedy);
  }
  if (typeof value !== 'object' || value === null) return value;
  if (depth > DEEPEST) throw unsendable(placeOf(root, ''), 'circular', 'Give plain data.');
  return copyObject(value, root, path, depth);
}

/**
 * A copy of an argument in plain data, so that the caller may change it while the call waits for a
 * worker. `root` names it in messages, as in "the options".
 */
export function snapshot(value: unknown, root: string): unknown {
  return copy(value, root, '', 0);
}

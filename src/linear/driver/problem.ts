// Checks a user's matrix or operator and vectors, and brings them into a workspace.
import { type ErrorCode, InputError } from '../../base/errors';
import { checkValue, integerFrom } from '../../base/options';
import { count, show } from '../../base/phrases';
import { copyNumbers, firstNotFinite } from '../../matrix/copying';
import { type Csr, entryCount } from '../../matrix/csr';
import { type CsrInput, isArrayLike, type MatrixInput, readMatrix } from '../../matrix/input';
import { checkSize } from '../../matrix/limits';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { norm1, scale } from '../../matrix/vector';
import type { ForwardSystem } from '../../numerics/krylov/forward';
import { isSymmetric, residualOf, runOnRows, splitOf } from '../../numerics/sparse';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import { type LinearMap, type LinearOptions, refuse } from './options';

/** A square matrix that is known only by its action. */
export interface LinearOperator {
  size: number;
  /** y ← A·x */
  apply: LinearMap;
}

/** Entries beyond this, or its inverse, are scaled so that their squares stay in range. */
const EXTREME = 2 ** 100;

/** The matrix in a workspace. It is the user's times `factor`. */
export interface LinearProblem {
  readonly space: Workspace;
  readonly operator: ForwardSystem['operator'];
  /** The entries, unless the user gave only an operator. */
  readonly matrix?: SplitMatrix;
  readonly symmetric: boolean;
  readonly factor: number;
  /** r ← b − A·x, as accurately as it can be had. */
  residual(b: Doubles, x: Doubles, r: Doubles): void;
}

/** A checked matrix or operator. */
export interface Source {
  readonly size: number;
  readonly entries: number;
  load(space: Workspace): LinearProblem;
}

/** A copy of `size` finite numbers. */
export function readVector(
  name: string,
  input: unknown,
  size: number,
  code: ErrorCode,
): Float64Array {
  const remedy = `Give ${count(size)} finite numbers, one for each row.`;
  if (!isArrayLike(input))
    throw new InputError(code, `${name} is ${show(input)}, not an array.`, remedy);
  if (input.length !== size)
    throw new InputError(
      code,
      `${name} has ${count(input.length)} entries, but the matrix has ${count(size)} rows.`,
      remedy,
    );
  const vector = new Float64Array(size);
  copyNumbers(input, 0, size, vector, 0);
  const bad = firstNotFinite(vector);
  if (bad >= 0)
    throw new InputError(code, `${name} has ${show(input[bad])} at index ${bad}.`, remedy);
  return vector;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++)
    if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  return largest;
}

/** The power of two that brings an extreme magnitude near 1, or else 1. */
export function balancing(magnitude: number): number {
  if (magnitude === 0 || (magnitude < EXTREME && magnitude > 1 / EXTREME)) return 1;
  return 2 ** Math.max(-1022, Math.min(-Math.round(Math.log2(magnitude)), 1022));
}

/** A user's function on arrays of its own, so that it can neither spoil nor keep the solver's. */
export function guarded(
  name: string,
  map: LinearMap,
  size: number,
): (x: Doubles, y: Doubles) => void {
  const [input, output] = [new Float64Array(size), new Float64Array(size)];
  return (x, y) => {
    input.set(x);
    const returned: unknown = map(input, output.fill(0));
    const remedy = 'It must write finite numbers into its second argument.';
    if (isArrayLike(returned) && returned !== output)
      refuse(`${name} returned an array of its own.`, remedy);
    const bad = firstNotFinite(output);
    if (bad >= 0 && largestMagnitude(x) < EXTREME && firstNotFinite(x) < 0)
      refuse(`${name} gave ${output[bad]} at index ${bad}.`, remedy);
    y.set(output);
  };
}

function operatorSource(input: LinearOperator): Source {
  const { size } = input;
  checkValue('size', size, integerFrom(1));
  checkSize('The operator has', size, 0);
  return {
    size,
    entries: size,
    load(space) {
      const operator = { size, apply: guarded('`apply`', (x, y) => input.apply(x, y), size) };
      return {
        space,
        operator,
        symmetric: false,
        factor: 1,
        residual: (b, x, r) => residualOf(space, operator, b, x, r),
      };
    },
  };
}

function loadMatrix(space: Workspace, csr: Csr): LinearProblem {
  const matrix = splitOf(space, csr);
  const { diagonal, couplings: n } = matrix;
  // Multigrid looks for a positive diagonal.
  const sign = diagonal.some((d) => d > 0) ? 1 : -1;
  // The sum is quicker to find than the largest entry, and mostly shows that it is not extreme.
  const sum = norm1(space, diagonal) + norm1(space, n.values);
  const isModerate = sum < EXTREME && sum > entryCount(csr) / EXTREME;
  const factor = isModerate ? sign : sign * balancing(largestMagnitude(csr.values));
  if (factor !== 1) for (const part of [diagonal, n.values]) scale(space, factor, part, part);
  const arrays = [n.starts, n.columns, n.values, diagonal] as const;
  const residual = (b: Doubles, x: Doubles, r: Doubles): void =>
    void runOnRows(space, 'accurateResidual', csr.rows, ...arrays, b, x, r);
  return { space, operator: matrix, matrix, symmetric: isSymmetric(matrix), factor, residual };
}

/** The user's own arrays, if they are already what `readMatrix` would copy them into. */
function asItStands(input: MatrixInput): Csr | undefined {
  const { shape, indptr: starts, indices: columns, data: values } = (input ?? {}) as CsrInput;
  if (!(
    starts instanceof Int32Array &&
    columns instanceof Int32Array &&
    values instanceof Float64Array
  ))
    return undefined;
  const rows = starts.length - 1;
  const agrees = shape?.length === 2 && shape[0] === rows && shape[1] === rows && rows > 0;
  if (
    !agrees ||
    starts[0] !== 0 ||
    starts[rows] !== values.length ||
    columns.length !== values.length
  )
    return undefined;
  checkSize('The matrix has', rows, values.length);
  for (let i = 0, k = 0; i < rows; i++) {
    const end = starts[i + 1];
    if (end < k || end > values.length) return undefined;
    let last = -1;
    for (; k < end; last = columns[k++]) {
      if (columns[k] <= last || values[k] === 0 || values[k] - values[k] !== 0) return undefined;
    }
    if (last >= rows) return undefined;
  }
  return { rows, width: rows, starts, columns, values };
}

function matrixSource(input: MatrixInput): Source {
  const csr = asItStands(input) ?? readMatrix(input);
  if (csr.rows !== csr.width) {
    const problem = `The matrix has ${count(csr.rows)} rows and ${count(csr.width)} columns.`;
    throw new InputError('INVALID_MATRIX', problem, 'A system needs a square matrix.');
  }
  return { size: csr.rows, entries: entryCount(csr), load: (space) => loadMatrix(space, csr) };
}

/** Checks A, and the options that must agree with its size. */
export function readSource(input: MatrixInput | LinearOperator, options: LinearOptions): Source {
  const { size: declared, apply } = (input ?? {}) as Partial<LinearOperator>;
  const isOperator =
    typeof apply === 'function' && typeof declared !== 'function' && !('rows' in input);
  const source = isOperator
    ? operatorSource(input as LinearOperator)
    : matrixSource(input as MatrixInput);
  const { grid, blockSize = 1, nearNull } = options;
  const rows = `the matrix has ${count(source.size)} rows`;
  if (grid && grid.reduce((a, b) => a * b) !== source.size)
    refuse(
      `\`grid\` is ${grid.join(' × ')}, but ${rows}.`,
      'Give a grid with a point for each row.',
    );
  if (source.size % blockSize !== 0)
    refuse(`\`blockSize\` is ${blockSize}, but ${rows}.`, 'Use a divisor of that.');
  nearNull?.forEach((vector, k) =>
    readVector(`\`nearNull\` vector ${k}`, vector, source.size, 'INVALID_OPTION'),
  );
  return source;
}

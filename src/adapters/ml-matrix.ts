import { InputError } from '../base/errors';
import type { MatrixInput } from '../matrix/input';
import { readColumns, readSquare, solveColumns } from './columns';

/** A matrix of ml-matrix or a view of one, as far as it is used here. */
interface MlMatrix<Matrix> {
  rows: number;
  columns: number;
  get(row: number, column: number): number;
  getColumnVector(column: number): Matrix;
}

type Rows = ArrayLike<ArrayLike<number>>;

const LEAST_SQUARES = "For least squares, keep ml-matrix's solve.";

const isMatrix = (value: unknown): value is MlMatrix<object> =>
  typeof (value as MlMatrix<object> | undefined)?.getColumnVector === 'function';

/**
 * ml-matrix's `solve` for a square A: the X with A·X = B. It is a `Matrix` of ml-matrix if A or B is
 * one, and otherwise an array of rows.
 *
 * @throws ConvergenceError if no X leaves a relative residual of 1e-8 in each column.
 * @example
 * solve(new Matrix([[-2, 3], [2, 1]]), Matrix.columnVector([11, 9])).to1DArray(); // [2, 5]
 */
export function solve<Matrix>(
  a: MlMatrix<Matrix>,
  b: MlMatrix<Matrix> | Rows,
  useSVD?: false,
): Matrix;
/** The same, for A in plain arrays. */
export function solve<Matrix>(a: Rows, b: MlMatrix<Matrix>, useSVD?: false): Matrix;
/** The same, for both in plain arrays. */
export function solve(a: Rows, b: Rows, useSVD?: false): number[][];
export function solve(a: MatrixInput, b: MatrixInput, useSVD: boolean = false): unknown {
  if (useSVD) throw new InputError('INVALID_OPTION', '`useSVD` is not supported.', LEAST_SQUARES);
  const matrix = readSquare(a, LEAST_SQUARES);
  const rows = solveColumns(matrix, readColumns(b, matrix.rows));
  // A view has a constructor of its own, but its columns are plain matrices.
  const Matrix = [a, b].find(isMatrix)?.getColumnVector(0).constructor;
  return Matrix ? new (Matrix as new (rows: number[][]) => unknown)(rows) : rows;
}

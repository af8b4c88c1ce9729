import { InputError } from '../base/errors';
import type { MatrixInput } from '../matrix/input';
import { readColumns, readSquare, solveColumns } from './columns';

/** A matrix of mathjs, as far as it is used here. */
interface MathjsMatrix {
  storage(): string;
  size(): number[];
  toJSON(): unknown;
}

type Column = ArrayLike<number> | ArrayLike<ArrayLike<number>> | MathjsMatrix;

const isMatrix = (value: unknown): value is MathjsMatrix =>
  typeof (value as MathjsMatrix | undefined)?.storage === 'function';

/**
 * mathjs's `lusolve`: the column x with A·x = b, as a matrix of mathjs if A is one, and otherwise as
 * an array of rows. `order` and `threshold` only tune mathjs's factorisation, and have no effect.
 *
 * @throws ConvergenceError if no x leaves a relative residual of 1e-8.
 * @example
 * lusolve(math.matrix([[-2, 3], [2, 1]]), [11, 9]).toArray(); // [[2], [5]]
 */
export function lusolve<Matrix extends MathjsMatrix>(
  a: Matrix,
  b: Column,
  order?: number,
  threshold?: number,
): Matrix;
/** The same, for a matrix in plain arrays. */
export function lusolve(a: ArrayLike<ArrayLike<number>>, b: Column): number[][];
export function lusolve(a: MatrixInput, b: Column): unknown {
  if ('L' in Object(a) && 'U' in Object(a)) {
    const remedy =
      'Pass the matrix itself. For many right-hand sides, use createSolver from ergodic/linear.';
    throw new InputError('INVALID_MATRIX', 'The first argument is a decomposition.', remedy);
  }
  const matrix = readSquare(a, 'A system needs a square matrix.');
  const isFlat = isMatrix(b) && b.size().length === 1;
  const columns = readColumns(isFlat ? (b.valueOf() as number[]) : b, matrix.rows);
  if (columns.length > 1) {
    const problem = `The right-hand side has ${columns.length} columns.`;
    throw new InputError('INVALID_MATRIX', problem, 'Give one.');
  }
  const rows = solveColumns(matrix, columns);
  if (!isMatrix(a)) return rows;
  // mathjs gives a dense matrix, which can be made only from another.
  const model = isMatrix(b) && b.storage() === 'dense' ? b : a;
  return (model as MathjsMatrix & { create(rows: number[][]): unknown }).create(rows);
}

// Which methods to try on a problem, and in what order.
import { InputError } from '../../base/errors';
import type { SplitMatrix } from '../../matrix/split-matrix';
import {
  isPreconditionerName,
  type LinearMap,
  type LinearMethod,
  type LinearOptions,
  refuse,
} from './options';
import { type PreconditionerName, PRECONDITIONERS } from './preconditioners';
import type { LinearProblem } from './problem';

export interface LinearAttempt {
  readonly method: Exclude<LinearMethod, 'auto' | 'multigrid'>;
  readonly preconditioner: PreconditionerName | LinearMap;
}

/** Up to this size LU costs less than a hierarchy. */
const ALWAYS_FACTORED = 200;
/** Beyond this size LU can take hours, so it must be asked for. */
export const MOST_FACTORED = 100_000;
/** A diagonal that spreads wider than this shows coefficients that jump. */
const EVEN_SPREAD = 30;

/** The share of the couplings, by weight, that have the sign of an M-matrix's. */
function attraction({ couplings: { values } }: SplitMatrix): number {
  let [positive, all] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    positive += Math.max(values[k], 0);
    all += Math.abs(values[k]);
  }
  return positive / all;
}

function diagonalRange({ diagonal }: SplitMatrix): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < diagonal.length; i++) {
    if (diagonal[i] < least) least = diagonal[i];
    if (diagonal[i] > most) most = diagonal[i];
  }
  return [least, most];
}

/** Aggregation is the cheaper. Classical interpolation copes better with flow and with jumps. */
function multigridFor(
  matrix: SplitMatrix,
  symmetric: boolean,
  { nearNull, blockSize = 1 }: LinearOptions,
  [least, most]: [number, number] = diagonalRange(matrix),
): PreconditionerName {
  if (nearNull || blockSize > 1) return 'smoothed-aggregation';
  const classical = !symmetric || (most > EVEN_SPREAD * least && attraction(matrix) > 0.9);
  return classical ? 'ruge-stuben' : 'smoothed-aggregation';
}

function accelerated(
  preconditioner: LinearAttempt['preconditioner'],
  { symmetric }: LinearProblem,
  { sweeps = 1, smoother }: LinearOptions,
): LinearAttempt {
  const lopsided =
    typeof preconditioner === 'function' ||
    [preconditioner, smoother ?? 'none'].some(
      (name) => PRECONDITIONERS[name as PreconditionerName].lopsided,
    ) ||
    (typeof sweeps !== 'number' && sweeps[0] !== sweeps[1]);
  return { method: symmetric && !lopsided ? 'cg' : 'fgmres', preconditioner };
}

function automatic(
  matrix: SplitMatrix,
  problem: LinearProblem,
  options: LinearOptions,
): LinearAttempt[] {
  const lu: LinearAttempt = { method: 'lu', preconditioner: 'none' };
  const last: LinearAttempt = { method: 'least-squares', preconditioner: 'none' };
  if (matrix.size <= ALWAYS_FACTORED) return [lu, last];
  const range = diagonalRange(matrix);
  return [
    ...(range[0] > 0
      ? [accelerated(multigridFor(matrix, problem.symmetric, options, range), problem, options)]
      : []),
    accelerated('ilut', problem, options),
    ...(matrix.size <= MOST_FACTORED ? [lu] : []),
    last,
  ];
}

function checkSuited(
  { method, preconditioner }: LinearAttempt,
  { matrix, symmetric }: LinearProblem,
): void {
  const recipe =
    typeof preconditioner === 'string' && preconditioner !== 'none' ? preconditioner : undefined;
  if (!matrix) {
    if (recipe || method === 'lu' || method === 'least-squares')
      refuse(
        `An operator has no entries, and ${recipe ?? method} needs them.`,
        'Pass a matrix, or a function as `preconditioner`.',
      );
    return;
  }
  if (method === 'cg' && !symmetric)
    throw new InputError(
      'INVALID_MATRIX',
      'The matrix is not symmetric, as cg needs.',
      "Use `method: 'gmres'`, or leave `method` out.",
    );
  const zero = recipe && !PRECONDITIONERS[recipe].anyDiagonal ? matrix.diagonal.indexOf(0) : -1;
  if (zero >= 0) {
    const problem = `The diagonal is 0 at index ${zero}, and ${recipe} divides by it.`;
    throw new InputError('INVALID_MATRIX', problem, 'Leave `method` and `preconditioner` out.');
  }
}

export function planFor(problem: LinearProblem, options: LinearOptions): LinearAttempt[] {
  const { matrix } = problem;
  const { method = 'auto', preconditioner } = options;
  if (method === 'auto' && matrix && !preconditioner) return automatic(matrix, problem, options);
  let attempt: LinearAttempt;
  if (method === 'auto') attempt = accelerated(preconditioner ?? 'none', problem, options);
  else if (method === 'multigrid')
    attempt = accelerated(
      matrix ? multigridFor(matrix, problem.symmetric, options) : 'ruge-stuben',
      problem,
      options,
    );
  else
    attempt = {
      method,
      preconditioner: isPreconditionerName(method) ? method : (preconditioner ?? 'none'),
    };
  checkSuited(attempt, problem);
  return [attempt];
}

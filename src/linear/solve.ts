import { checkOptions } from '../base/options';
import type { MatrixInput } from '../matrix/input';
import { threadsToSolve } from '../runtime/threads/count';
import { instantiateWasm } from '../runtime/wasm';
import { withWorkspace, Workspace } from '../runtime/workspace';
import {
  checkLinearOptions,
  type LinearOptions,
  refuse,
  RIGHT_SIDE_RULES,
  type RightSideOptions,
} from './driver/options';
import { type LinearOperator, readSource, readVector, type Source } from './driver/problem';
import { type LinearResult, Session } from './driver/session';

/** A matrix that has been set up. Its memory is freed when the solver is no longer referred to. */
export interface Solver {
  readonly size: number;
  /** Solves for one right-hand side. These options override those of `createSolver`. */
  solve(b: ArrayLike<number>, options?: RightSideOptions): LinearResult;
}

/**
 * Solves A·x = b to a relative residual of `tolerance`, or throws a `ConvergenceError`.
 *
 * @example
 * const { x, residual } = solve([[2, -1], [-1, 2]], [1, 0]);
 */
export function solve(
  a: MatrixInput | LinearOperator,
  b: ArrayLike<number>,
  options: LinearOptions = {},
): LinearResult {
  checkLinearOptions('solve', options);
  const source = readSource(a, options);
  const right = readVector('b', b, source.size, 'INVALID_MATRIX');
  const work = (space: Workspace): LinearResult =>
    new Session(source.load(space), options).solve(right, options);
  return withWorkspace(options.backend, work, threadsToSolve(options, source.entries));
}

/**
 * Does the set-up of `solve` once, for many right-hand sides.
 *
 * @example
 * const solver = createSolver([[2, -1], [-1, 2]]);
 * const columns = [[1, 0], [0, 1]].map((b) => solver.solve(b).x);
 */
export function createSolver(a: MatrixInput | LinearOperator, options: LinearOptions = {}): Solver {
  checkLinearOptions('createSolver', options);
  const source = readSource(a, options);
  const backend = withWorkspace(options.backend, (lent) => lent.backend);
  const space = new Workspace(backend === 'wasm' ? instantiateWasm() : null);
  const threads = threadsToSolve(options, source.entries);
  const kept = {
    ...options,
    grid: options.grid?.slice(),
    nearNull: options.nearNull?.map((vector) => Float64Array.from(vector)),
  };
  return solverOf(space, threads, source.size, kept, source.load);
}

/** Apart from `createSolver`, so that the solver does not keep the first copy of the matrix alive. */
function solverOf(
  space: Workspace,
  threads: number,
  size: number,
  options: LinearOptions,
  load: Source['load'],
): Solver {
  const session = new Session(load(space), options);
  space.withThreads(threads, () => session.prepare());
  let busy = false;
  return {
    size,
    solve(b, own = {}) {
      checkOptions('solver.solve', own, RIGHT_SIDE_RULES);
      const right = readVector('b', b, size, 'INVALID_MATRIX');
      if (busy)
        refuse('The solver was called from inside its own solve.', 'Create a second solver.');
      const given = Object.entries(own).filter(([, value]) => value !== undefined);
      busy = true;
      try {
        return space.withThreads(threads, () =>
          session.solve(right, { ...options, ...Object.fromEntries(given) }),
        );
      } finally {
        busy = false;
      }
    },
  };
}

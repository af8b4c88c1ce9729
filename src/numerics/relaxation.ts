import type { SplitMatrix } from '../matrix/split-matrix';
import { axpy, combine, copy, norm1 } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import type { Workspace } from '../runtime/workspace';
import type { LinearSolver, Operator, Preconditioner } from './system';

/** Applies `sweeps` steps of a relaxation for A·x = b to x. */
export type Smoother = (b: Doubles, x: Doubles, sweeps: number) => void;

/** Weighted Jacobi. `spare` is a vector that it may overwrite. */
export function jacobi(matrix: SplitMatrix, omega: number, spare: Doubles): Smoother {
  const { space, size } = matrix;
  const { starts, columns, values } = matrix.couplings;
  return (b, x, sweeps) => {
    let [from, to] = [x, spare];
    for (let sweep = 0; sweep < sweeps; sweep++) {
      space.kernels.jacobi(0, size, starts, columns, values, matrix.inverse(), omega, b, from, to);
      [from, to] = [to, from];
    }
    if (from !== x) copy(space, from, x);
  };
}

/** Successive over-relaxation, which is Gauss–Seidel when ω = 1. */
export function sor(
  matrix: SplitMatrix,
  omega: number,
  direction: 'forward' | 'backward' = 'forward',
): Smoother {
  const { kernels } = matrix.space;
  const { starts, columns, values } = matrix.couplings;
  const [first, end] = direction === 'forward' ? [0, matrix.size] : [matrix.size - 1, -1];
  return (b, x, sweeps) => {
    const inverse = matrix.inverse();
    for (let sweep = 0; sweep < sweeps; sweep++)
      kernels.sor(first, end, starts, columns, values, inverse, omega, b, x);
  };
}

/** How a sweep goes. With `fresh`, x counts as zeros at its start. */
export interface Sweep {
  readonly omega: number;
  readonly backward?: boolean;
  readonly fresh?: boolean;
  /** True if x is what a fresh sweep the other way made of the same b, which saves half the work. */
  readonly returning?: boolean;
}

/** One sweep of SOR for A·x = b, or for Aᵀ·x = b if `transposed`. */
export type Sweeper = (transposed: boolean, sweep: Sweep, b: Doubles, x: Doubles) => void;

/** SOR in place (Dayar 2018, Algorithm 6), which needs no product besides the sweep. */
export function sweeping(sweeper: Sweeper, sweep: Sweep, transposed: boolean = false): Smoother {
  return (b, x, sweeps) => {
    for (let done = 0; done < sweeps; done++) sweeper(transposed, sweep, b, x);
  };
}

/** x ← x + M⁻¹·(b − A·x), or the same with the transposes. */
export function richardson(
  space: Workspace,
  matrix: Operator,
  splitting: Preconditioner,
  transposed: boolean = false,
): Smoother {
  const { size } = matrix;
  return (b, x, sweeps) =>
    space.scope(() => {
      const [r, z] = [space.rawDoubles(size), space.rawDoubles(size)];
      for (let sweep = 0; sweep < sweeps; sweep++) {
        matrix[transposed ? 'applyTransposed' : 'apply'](x, r);
        combine(space, 1, b, -1, r, r);
        splitting[transposed ? 'solveTransposed' : 'solve'](r, z);
        axpy(space, 1, z, x);
      }
    });
}

/** The residual costs as much as a sweep, so a long run checks it only this often. */
const MOST_SWEEPS_UNCHECKED = 10;
/** A residual that stays above this share of the last one has not fallen. */
const FALL = 1 - 1e-6;

/**
 * Repeats a relaxation until the monitor stops it. `spare` may be the smoother's own. A sweep can
 * have a period of its own, as Gauss–Seidel has on a cycle of states. So whenever the residual
 * does not fall, the next iterate is averaged with the present one.
 */
export function relaxationSolver(
  matrix: Pick<SplitMatrix, 'space' | 'size' | 'apply'>,
  smooth: Smoother,
  spare: Doubles,
): LinearSolver {
  const { space, size } = matrix;
  const before = space.rawDoubles(size);
  return (b, x, monitor) => {
    let residual = norm1(space, b);
    for (let going = monitor.begin(residual), falling = true; going;) {
      const tenth = Math.ceil((monitor.iterations + 1) / 10);
      const sweeps = falling ? Math.min(tenth, MOST_SWEEPS_UNCHECKED, monitor.remaining) : 1;
      if (!falling) copy(space, x, before);
      smooth(b, x, sweeps);
      if (!falling) combine(space, 0.5, before, 0.5, x, x);
      matrix.apply(x, spare);
      combine(space, 1, b, -1, spare, spare);
      const next = norm1(space, spare);
      falling = next < FALL * residual;
      going = monitor.proceed((residual = next), sweeps);
    }
  };
}

// Splittings A = M − W, in which M is a part of the matrix itself.
import { divideEach, scale } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Sweeper } from '../relaxation';
import type { Preconditioner } from '../system';

/** M = I / a */
export function multiple(space: Workspace, a: number): Preconditioner {
  const solve = (r: Doubles, z: Doubles): void => scale(space, a, r, z);
  return { solve, solveTransposed: solve };
}

/** M = D / ω */
export function diagonal(space: Workspace, entries: Doubles, omega: number = 1): Preconditioner {
  const solve = (r: Doubles, z: Doubles): void => {
    divideEach(space, r, entries, z);
    if (omega !== 1) scale(space, omega, z, z);
  };
  return { solve, solveTransposed: solve };
}

/** The M of SOR (Dayar 2018, Algorithm 7), or with `andBack` that of symmetric SOR. */
export function sorSplitting(
  sweeper: Sweeper,
  omega: number,
  andBack: boolean = false,
): Preconditioner {
  const solver = (transposed: boolean) => (r: Doubles, z: Doubles) => {
    sweeper(transposed, { omega, fresh: true, backward: transposed && !andBack }, r, z);
    if (andBack) sweeper(transposed, { omega, backward: true, returning: true }, r, z);
  };
  return { solve: solver(false), solveTransposed: solver(true) };
}

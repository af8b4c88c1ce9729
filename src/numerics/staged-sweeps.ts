import type { SplitMatrix } from '../matrix/split-matrix';
import { norm2 } from '../matrix/vector';
import type { Doubles } from '../runtime/arrays';
import { pieces } from '../runtime/threads/split';
import type { LinearSolver } from './system';

const STAGES = 16;
const SHORTEST_PIECE = 1024;

/**
 * Gauss–Seidel that threads can share: the rows go in stages, and those of one stage at once. That
 * loses little where most couplings join distant rows. It overwrites `spare`.
 */
export function stagedSweeps(matrix: SplitMatrix, spare: Doubles): LinearSolver {
  const { space, size } = matrix;
  const { starts, columns, values } = matrix.couplings;
  const { team, kernels } = space;
  return (b, x, monitor) => {
    const arrays = [starts, columns, values, matrix.inverse(), 1, b, x, spare] as const;
    /** Returns how far it moves x. */
    const sweep = (): number => {
      let squares = 0;
      for (const [from, to] of pieces(0, size, STAGES, 16)) {
        const calls = pieces(from, to, 4 * team.size, SHORTEST_PIECE).map(
          (piece) => [...piece, ...arrays] as const,
        );
        for (const part of team.run('jacobi', calls)) squares += part;
        kernels.scale(from, to, 1, spare, x);
      }
      return Math.sqrt(squares);
    };
    if (!monitor.begin(norm2(space, b) > 0 ? 1 : 0)) return;
    // A move is in proportion to the residual before it. The next is taken to shrink as this one did.
    const first = sweep();
    for (let last = first, residual = 1; monitor.proceed(residual);) {
      const move = sweep();
      residual = (move / first) * Math.min(move / last, 1);
      last = move;
    }
  };
}

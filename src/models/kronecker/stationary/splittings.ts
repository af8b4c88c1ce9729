// Splittings A = M − W, as relaxations of A·x = b and as preconditioners.
import { argmax, axpy, combine, scale } from '../../../matrix/vector';
import type { Smoother } from '../../../numerics/relaxation';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Sweepable } from '../product/generator';
import type { Sweep } from '../product/link-matrix';

/** One sweep of SOR for −Qᵀ·x = b, or for −Q·x = b if `transposed`. */
export type Sweeper = (transposed: boolean, sweep: Sweep, b: Doubles, x: Doubles) => void;

/** The uniformised chain stays put at least once in this many steps, so it has no period. */
const LAZINESS = 16;

export function pointSweeper({ into, outOf, exit }: Sweepable): Sweeper {
  return (transposed, sweep, b, x) => (transposed ? outOf : into)().sweep(sweep, exit, b, x);
}

export function symmetric(solve: (r: Doubles, z: Doubles) => void): Preconditioner {
  return { solve, solveTransposed: solve };
}

/** The M of the power method: the uniformisation rate. */
export function powerSplitting({ space, exit }: Sweepable): Preconditioner {
  const step = (1 - 1 / LAZINESS) / exit[argmax(exit)];
  return symmetric((r, z) => scale(space, step, r, z));
}

/** The M of JOR: the exit rates over ω. */
export function jorSplitting({ space, size, exit }: Sweepable, omega: number): Preconditioner {
  return symmetric((r, z) => {
    space.kernels.divideEach(0, size, r, exit, z);
    if (omega !== 1) scale(space, omega, z, z);
  });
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

/** x ← x + M⁻¹·(b − A·x), for A = −Qᵀ or its transpose. */
export function relaxation(
  { space, size, forward }: Sweepable,
  splitting: Preconditioner,
  transposed: boolean = false,
): Smoother {
  return (b, x, sweeps) =>
    space.scope(() => {
      const [r, z] = [space.rawDoubles(size), space.rawDoubles(size)];
      for (let sweep = 0; sweep < sweeps; sweep++) {
        forward[transposed ? 'applyTransposed' : 'apply'](x, r);
        combine(space, 1, b, -1, r, r);
        splitting[transposed ? 'solveTransposed' : 'solve'](r, z);
        axpy(space, 1, z, x);
      }
    });
}

/** SOR in place (Dayar 2018, Algorithm 6), which needs no product besides the sweep. */
export function sweeping(sweeper: Sweeper, sweep: Sweep, transposed: boolean = false): Smoother {
  return (b, x, sweeps) => {
    for (let done = 0; done < sweeps; done++) sweeper(transposed, sweep, b, x);
  };
}

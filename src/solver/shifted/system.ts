// s·I − Qᵀ as a real system, which for a complex s has twice the size.
import { axpy, combine } from '../../matrix/vector';
import type { Preconditioner, System } from '../../numerics/system';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { Shift, ShiftableRates } from './rates';

/** The real part of x, and then its imaginary part if it has one. */
export function partsOf(size: number, x: Doubles): Doubles[] {
  return x.length === size ? [x] : [x.subarray(0, size), x.subarray(size)];
}

/** y ← y + s·x */
export function addShifted(
  { space, size }: ShiftableRates,
  { real, imaginary }: Shift,
  x: Doubles,
  y: Doubles,
): void {
  if (imaginary === 0) return axpy(space, real, x, y);
  const [[u, v], [f, g]] = [partsOf(size, x), partsOf(size, y)];
  space.kernels.addTwo(0, size, f, real, u, -imaginary, v, f);
  space.kernels.addTwo(0, size, g, real, v, imaginary, u, g);
}

/** y ← (s·I − Qᵀ)·x */
export function applyShifted(rates: ShiftableRates, shift: Shift, x: Doubles, y: Doubles): void {
  const images = partsOf(rates.size, y);
  partsOf(rates.size, x).forEach((part, k) => rates.forward.apply(part, images[k]));
  addShifted(rates, shift, x, y);
}

type Solve = Preconditioner['solve'];

/**
 * With K = Re s·I − Qᵀ and b = Im s > 0, the matrix is [K, −b; b, K]. Adding 2b to its last block
 * leaves two real solves with K + b, so one real factorisation serves the complex system too.
 */
function squareBlock(space: Workspace, size: number, b: number, solve: Solve): Solve {
  const spare = space.rawDoubles(size);
  return (r, z) => {
    const [[f, g], [x, y]] = [partsOf(size, r), partsOf(size, z)];
    combine(space, 1, f, 1, g, spare);
    solve(spare, x);
    combine(space, 1, g, -b, x, spare);
    solve(spare, y);
    axpy(space, -1, y, x);
  };
}

/** The real shift whose preconditioner `shiftedSystem` takes. */
export function realShift({ real, imaginary }: Shift): number {
  return real + imaginary;
}

function unused(): never {
  throw new Error('BiCGSTAB does not transpose.');
}

export function shiftedSystem(rates: ShiftableRates, shift: Shift, solve: Solve): System {
  const { space, size } = rates;
  const isReal = shift.imaginary === 0;
  return {
    space,
    operator: {
      size: isReal ? size : 2 * size,
      apply: (x, y) => applyShifted(rates, shift, x, y),
      applyTransposed: unused,
    },
    preconditioner: {
      solve: isReal ? solve : squareBlock(space, size, shift.imaginary, solve),
      solveTransposed: unused,
    },
  };
}

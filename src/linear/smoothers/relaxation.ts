import type { SplitMatrix } from '../../matrix/split-matrix';
import { axpy } from '../../matrix/vector';
import { residualOf } from '../../numerics/sparse';
import type { Doubles } from '../../runtime/arrays';
import type { BuiltPreconditioner } from '../settings';

/** Improves x towards A·x = b. */
export type Sweep = (b: Doubles, x: Doubles) => void;

/** A sweep, and its adjoint. One after the other they are symmetric if A is. */
export type Relaxation = readonly [forward: Sweep, backward: Sweep];

/** A kernel that runs from `first` towards `end`, in both directions over `count` items. */
export function bothWays(
  count: number,
  sweep: (first: number, end: number, b: Doubles, x: Doubles) => void,
): Relaxation {
  return [(b, x) => sweep(0, count, b, x), (b, x) => sweep(count - 1, -1, b, x)];
}

/** One relaxation after another. */
export function inSequence(steps: readonly Relaxation[]): Relaxation {
  const reversed = [...steps].reverse();
  return [
    (b, x) => steps.forEach(([forward]) => forward(b, x)),
    (b, x) => reversed.forEach(([, backward]) => backward(b, x)),
  ];
}

/** Forward and then backward. */
export function symmetrised([forward, backward]: Relaxation): Relaxation {
  return inSequence([
    [forward, backward],
    [backward, forward],
  ]);
}

/** x ← x + M⁻¹·(b − A·x) */
export function correcting(matrix: SplitMatrix, inverse: BuiltPreconditioner): Relaxation {
  const { space, size } = matrix;
  const [r, z] = [space.rawDoubles(size), space.rawDoubles(size)];
  const sweep: Sweep = (b, x) => {
    residualOf(space, matrix, b, x, r);
    inverse.solve(r, z);
    axpy(space, 1, z, x);
  };
  return [sweep, sweep];
}

/** Gauss–Seidel on the points in `order`, which need not be all. */
export function ordered(matrix: SplitMatrix, order: Int32Array): Relaxation {
  const { space, couplings: n } = matrix;
  const arrays = [space.copyInts(order), n.starts, n.columns, n.values, matrix.inverse()] as const;
  return bothWays(order.length, (first, end, b, x) =>
    space.kernels.sweepInOrder(first, end, ...arrays, b, x),
  );
}

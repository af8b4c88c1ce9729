import { DenseMatrix } from '../../../matrix/dense';
import { axpy, dot, norm2, scale } from '../../../matrix/vector';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Workspace } from '../../../runtime/workspace';

/** Overwrites A with the upper Hessenberg H = Zᵀ·A·Z, by Householder reflections, and returns Z. */
function reduce(a: DenseMatrix): DenseMatrix {
  const { space, rows, stride, values } = a;
  const z = new DenseMatrix(space, rows);
  z.addIdentity(1);
  space.scope(() => {
    const [v, w] = [space.doubles(rows), space.doubles(rows)];
    for (let k = 0; k + 2 < rows; k++) {
      for (let i = 0; i < rows; i++) v[i] = i > k ? values[i * stride + k] : 0;
      const length = norm2(space, v);
      if (length === 0) continue;
      v[k + 1] += v[k + 1] < 0 ? -length : length;
      scale(space, Math.SQRT2 / norm2(space, v), v, v);
      a.applyTransposed(v, w);
      for (let i = k + 1; i < rows; i++) axpy(space, -v[i], w, a.row(i));
      for (const matrix of [a, z])
        for (let i = 0; i < rows; i++) axpy(space, -dot(space, matrix.row(i), v), v, matrix.row(i));
    }
  });
  return z;
}

/**
 * One factorisation A = Z·H·Zᵀ that solves with A + shift·I for every shift. A Schur form would do
 * the same, but it takes an iteration that can fail, and a Hessenberg form does not.
 */
export class HessenbergForm {
  private readonly z: DenseMatrix;
  /** The columns of H, and those of Hᵀ with its rows and columns reversed, which is Hessenberg too. */
  private readonly columns: Doubles;
  private readonly mirrored: Doubles;
  private readonly rotated: Doubles;
  private readonly spare: Doubles;

  /** `a` is overwritten. */
  constructor(
    private readonly space: Workspace,
    a: DenseMatrix,
  ) {
    const { rows: n, stride, values } = a;
    this.z = reduce(a);
    this.columns = space.rawDoubles(n * n);
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) this.columns[j * n + i] = values[i * stride + j];
    this.mirrored = space.rawDoubles(n * n);
    for (let i = 0; i < n; i++) this.mirrored.set(a.row(i), i * n);
    this.mirrored.reverse();
    this.rotated = space.rawDoubles(n);
    this.spare = space.rawDoubles(3 * n);
  }

  /** The inverse of A + shift·I. */
  shiftedBy(shift: number): Preconditioner {
    const { space, z, rotated, spare } = this;
    const solver = (transposed: boolean) => (r: Doubles, x: Doubles) => {
      z.applyTransposed(r, rotated);
      if (transposed) rotated.reverse();
      space.kernels.solveShiftedHessenberg(
        z.rows,
        transposed ? this.mirrored : this.columns,
        shift,
        rotated,
        spare,
      );
      if (transposed) rotated.reverse();
      z.apply(rotated, x);
    };
    return { solve: solver(false), solveTransposed: solver(true) };
  }
}

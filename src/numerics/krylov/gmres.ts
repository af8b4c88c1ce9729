import { axpy, combine, dot, fill, norm2, scale, vectors } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import type { KrylovMethod } from '../system';

/** The small least-squares problem of GMRES, kept triangular by Givens rotations. */
class Hessenberg {
  private readonly columns: Float64Array[] = [];
  private readonly rotations: [cosine: number, sine: number][] = [];
  private readonly target: number[];

  constructor(residual: number) {
    this.target = [residual];
  }

  /** Adds a column and returns the new residual norm, or NaN if the column adds nothing. */
  add(column: Float64Array): number {
    const last = this.columns.length;
    this.rotations.forEach(([c, s], i) => {
      [column[i], column[i + 1]] = [
        c * column[i] + s * column[i + 1],
        c * column[i + 1] - s * column[i],
      ];
    });
    const length = Math.hypot(column[last], column[last + 1]);
    if (!(length > 0 && length < Infinity)) return NaN;
    const [c, s] = [column[last] / length, column[last + 1] / length];
    column[last] = length;
    this.columns.push(column);
    this.rotations.push([c, s]);
    this.target.push(-s * this.target[last]);
    this.target[last] *= c;
    return Math.abs(this.target[last + 1]);
  }

  /** The best weights for the basis vectors. */
  solve(): number[] {
    const weights = this.target.slice(0, -1);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) weights[i] -= this.columns[j][i] * weights[j];
    }
    return weights;
  }
}

/** Modified Gram–Schmidt of basis[last + 1] against those before it. Returns the coefficients. */
function orthonormalise(space: Workspace, basis: Doubles[], last: number): Float64Array {
  const w = basis[last + 1];
  const column = new Float64Array(last + 2);
  column[0] = dot(space, w, basis[0]);
  for (let i = 0; i <= last; i++) {
    column[i + 1] = space.kernels.axpyDot(0, w.length, -column[i], basis[i], w, basis[i + 1]);
  }
  column[last + 1] = Math.sqrt(column[last + 1]);
  if (column[last + 1] > 0) scale(space, 1 / column[last + 1], w, w);
  return column;
}

/** GMRES, restarted after every `restart` steps (Saad and Schultz, 1986). */
export function gmres(restart: number): KrylovMethod {
  return ({ space, operator, preconditioner }, b, x, monitor) => {
    const { size } = operator;
    const [first, z, step] = vectors(space, size, 3);
    const basis = [first];
    let residual = norm2(space, b);
    let going = monitor.begin(residual);
    if (going) scale(space, 1 / residual, b, first);
    while (going) {
      const problem = new Hessenberg(residual);
      for (let j = 0; going && j < Math.min(restart, size); j++) {
        preconditioner.solve(basis[j], z);
        operator.apply(z, (basis[j + 1] ??= space.rawDoubles(size)));
        going = monitor.proceed(problem.add(orthonormalise(space, basis, j)));
      }
      fill(space, 0, step);
      problem.solve().forEach((weight, j) => axpy(space, weight, basis[j], step));
      preconditioner.solve(step, z);
      axpy(space, 1, z, x);
      if (!going) return;
      operator.apply(x, first);
      combine(space, 1, b, -1, first, first);
      residual = norm2(space, first);
      going = monitor.canDivideBy(residual);
      scale(space, 1 / residual, first, first);
    }
  };
}

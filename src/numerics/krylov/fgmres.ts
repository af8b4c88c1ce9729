import { axpy, axpyNorm, dot, norm2, scale } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { ForwardMethod } from './forward';

/** A residual that falls by less than this is too like the last to extend the basis. */
const FALL = 0.9;

/**
 * Flexible GMRES (Saad, 1993): it keeps each preconditioned vector, so the preconditioner may change
 * from step to step. This is the adaptive simpler form (Jiránek and Rozložník, 2010), which
 * orthonormalises the images A·z, so that the least-squares problem is triangular.
 */
export function fgmres(restart: number): ForwardMethod {
  return ({ space, operator, preconditioner }, r, x, monitor) => {
    const { size } = operator;
    const directions: Doubles[] = [];
    const images: Doubles[] = [];
    let residual = norm2(space, r);
    for (let going = monitor.begin(residual); going;) {
      const columns: number[][] = [];
      const weights: number[] = [];
      for (let j = 0, fell = true; going && j < Math.min(restart, size); j++) {
        const z = (directions[j] ??= space.rawDoubles(size));
        const w = (images[j] ??= space.rawDoubles(size));
        preconditioner.solve(fell ? r : images[j - 1], z);
        operator.apply(z, w);
        const column = [dot(space, w, images[0])];
        for (let i = 0; i < j; i++)
          column.push(space.kernels.axpyDot(0, size, -column[i], images[i], w, images[i + 1]));
        column[j] = Math.sqrt(column[j]);
        if (!(going = monitor.canDivideBy(column[j]))) break;
        scale(space, 1 / column[j], w, w);
        columns.push(column);
        weights.push(dot(space, w, r));
        const next = axpyNorm(space, -weights[j], w, r);
        fell = next < FALL * residual;
        going = monitor.proceed((residual = next));
      }
      for (let j = weights.length - 1; j >= 0; j--) {
        const weight = weights[j] / columns[j][j];
        for (let i = 0; i < j; i++) weights[i] -= columns[j][i] * weight;
        axpy(space, weight, directions[j], x);
      }
    }
  };
}

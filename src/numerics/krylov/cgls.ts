import { axpy, axpyNorm, combine, dot, norm2, vectors } from '../../matrix/vector';
import type { ForwardMethod } from './forward';

/**
 * Conjugate gradients on AᵀA·x = Aᵀb (Hestenes and Stiefel, 1952), with Aᵀ in the place of the
 * preconditioner. It nears the shortest x of least residual, however singular A is.
 */
export const cgls: ForwardMethod = ({ space, operator, preconditioner }, r, x, monitor) => {
  const [p, gradient, image] = vectors(space, operator.size, 3);
  let residual = norm2(space, r);
  let stretch = 0;
  for (let going = monitor.begin(residual), rho = Infinity; going;) {
    preconditioner.solve(r, gradient);
    const next = dot(space, gradient, gradient);
    // Past this point the gradient is rounding, and following it only spoils x.
    if (!monitor.canDivideBy(next > 1e-28 * stretch * residual ** 2 ? next : 0)) return;
    combine(space, 1, gradient, next / rho, p, p);
    operator.apply(p, image);
    const square = dot(space, image, image);
    stretch = Math.max(stretch, square / dot(space, p, p));
    if (!monitor.canDivideBy(square)) return;
    axpy(space, (rho = next) / square, p, x);
    going = monitor.proceed((residual = axpyNorm(space, -rho / square, image, r)));
  }
};

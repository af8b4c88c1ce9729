import { axpy, axpyNorm, combine, dot, norm2, vectors } from '../../matrix/vector';
import type { KrylovMethod } from '../system';
import { shadowVector } from './shadow';

/** Conjugate gradients squared (Sonneveld, 1989). */
export const cgs: KrylovMethod = (system, r, x, monitor) => {
  const { space, operator, preconditioner } = system;
  const { size } = operator;
  if (!monitor.begin(norm2(space, r))) return;
  const [p, q, u, v, z] = vectors(space, size, 5);
  const shadow = shadowVector(system);
  let previous = Infinity;
  for (;;) {
    const rho = dot(space, shadow, r);
    const beta = rho / previous;
    combine(space, 1, r, beta, q, u);
    space.kernels.addTwo(0, size, u, beta, q, beta * beta, p, p);
    preconditioner.solve(p, z);
    operator.apply(z, v);
    const alpha = rho / dot(space, shadow, v);
    if (!monitor.canDivideBy(alpha)) return;
    combine(space, 1, u, -alpha, v, q);
    axpy(space, 1, q, u);
    preconditioner.solve(u, z);
    operator.apply(z, v);
    axpy(space, alpha, z, x);
    if (!monitor.proceed(axpyNorm(space, -alpha, v, r))) return;
    previous = rho;
  }
};

import { axpy, axpyNorm, combine, dot, norm2, vectors } from '../../matrix/vector';
import type { KrylovMethod } from '../system';
import { consistentShadow } from './shadow';

/** Biconjugate gradients (Fletcher, 1976). */
export const bicg: KrylovMethod = (system, r, x, monitor) => {
  const { space, operator, preconditioner } = system;
  if (!monitor.begin(norm2(space, r))) return;
  const [p, dualP, z, v] = vectors(space, operator.size, 4);
  const dualR = consistentShadow(system);
  let previous = Infinity;
  for (;;) {
    const rho = dot(space, dualR, r);
    combine(space, 1, r, rho / previous, p, p);
    combine(space, 1, dualR, rho / previous, dualP, dualP);
    preconditioner.solve(p, z);
    operator.apply(z, v);
    const alpha = rho / dot(space, dualP, v);
    if (!monitor.canDivideBy(alpha)) return;
    axpy(space, alpha, z, x);
    if (!monitor.proceed(axpyNorm(space, -alpha, v, r))) return;
    operator.applyTransposed(dualP, v);
    preconditioner.solveTransposed(v, z);
    axpy(space, -alpha, z, dualR);
    previous = rho;
  }
};

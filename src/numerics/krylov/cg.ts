import { axpy, axpyNorm, combine, dot, norm2 } from '../../matrix/vector';
import type { ForwardMethod } from './forward';

/** Conjugate gradients (Hestenes and Stiefel, 1952), for A and M symmetric and definite. */
export const cg: ForwardMethod = ({ space, operator, preconditioner }, r, x, monitor) => {
  if (!monitor.begin(norm2(space, r))) return;
  const [p, z] = [space.rawDoubles(r.length), space.rawDoubles(r.length)];
  preconditioner.solve(r, p);
  for (let rho = dot(space, r, p); ;) {
    operator.apply(p, z);
    const alpha = rho / dot(space, p, z);
    if (!monitor.canDivideBy(alpha)) return;
    axpy(space, alpha, p, x);
    if (!monitor.proceed(axpyNorm(space, -alpha, z, r))) return;
    preconditioner.solve(r, z);
    const next = dot(space, r, z);
    combine(space, 1, z, next / rho, p, p);
    rho = next;
  }
};

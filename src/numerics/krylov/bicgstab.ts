import { axpy, axpyNorm, copy, dot, norm2 } from '../../matrix/vector';
import { type KrylovMethod, precondition } from '../system';
import { shadowVector } from './shadow';

/** BiCGSTAB (van der Vorst, 1992). */
export const bicgstab: KrylovMethod = (system, r, x, monitor) => {
  const { space, operator } = system;
  const { size } = operator;
  const { kernels } = space;
  if (!monitor.begin(norm2(space, r))) return;
  const [p, v, y, z, t] = Array.from({ length: 5 }, () => space.rawDoubles(size));
  const shadow = shadowVector(system);
  copy(space, r, p);
  let rho = dot(space, shadow, r);
  for (;;) {
    precondition(system, p, y, v);
    const alpha = rho / dot(space, shadow, v);
    if (!monitor.canDivideBy(alpha)) return;
    const halfway = axpyNorm(space, -alpha, v, r);
    if (monitor.isMetBy(halfway)) {
      axpy(space, alpha, y, x);
      monitor.proceed(halfway);
      return;
    }
    precondition(system, r, z, t);
    const omega = dot(space, t, r) / dot(space, t, t);
    if (!monitor.canDivideBy(omega)) return axpy(space, alpha, y, x);
    kernels.addTwo(0, size, x, alpha, y, omega, z, x);
    if (!monitor.proceed(axpyNorm(space, -omega, t, r))) return;
    const next = dot(space, shadow, r);
    const beta = (next / rho) * (alpha / omega);
    kernels.addTwo(0, size, r, beta, p, -beta * omega, v, p);
    rho = next;
  }
};

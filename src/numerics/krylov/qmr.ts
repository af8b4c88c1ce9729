import { axpy, axpyNorm, combine, copy, dot, norm2, scale, vectors } from '../../matrix/vector';
import type { KrylovMethod } from '../system';
import { consistentShadow } from './shadow';

/** The quasi-minimal residual method, on coupled two-term recurrences (Freund and Nachtigal, 1994). */
export const qmr: KrylovMethod = (system, r, x, monitor) => {
  const { space, operator, preconditioner } = system;
  let rho = norm2(space, r);
  if (!monitor.begin(rho)) return;
  // v and w are the Lanczos vectors, p and q the directions, d the step in x and s that in r.
  const [v, p, q, z, image, d, s] = vectors(space, operator.size, 7);
  const w = consistentShadow(system);
  copy(space, r, v);
  let xi = norm2(space, w);
  let [gamma, eta, theta, epsilon] = [1, -1, 0, Infinity];
  while (monitor.canDivideBy(rho * xi)) {
    scale(space, 1 / rho, v, v);
    scale(space, 1 / xi, w, w);
    const delta = dot(space, w, v);
    combine(space, 1, v, (-xi * delta) / epsilon, p, p);
    combine(space, 1, w, (-rho * delta) / epsilon, q, q);
    preconditioner.solve(p, z);
    operator.apply(z, image);
    epsilon = dot(space, q, image);
    const beta = epsilon / delta;
    if (!monitor.canDivideBy(beta)) return;
    combine(space, 1, image, -beta, v, v);

    const nextRho = norm2(space, v);
    const nextTheta = nextRho / (gamma * Math.abs(beta));
    const nextGamma = 1 / Math.hypot(1, nextTheta);
    eta = (-eta * rho * nextGamma ** 2) / (beta * gamma ** 2);
    const carried = (theta * nextGamma) ** 2;
    combine(space, eta, z, carried, d, d);
    combine(space, eta, image, carried, s, s);
    axpy(space, 1, d, x);
    if (!monitor.proceed(axpyNorm(space, -1, s, r))) return;

    operator.applyTransposed(q, image);
    preconditioner.solveTransposed(image, z);
    combine(space, 1, z, -beta, w, w);
    [rho, xi, theta, gamma] = [nextRho, norm2(space, w), nextTheta, nextGamma];
  }
};

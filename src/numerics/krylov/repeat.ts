import { axpy, axpyNorm, norm2, vectors } from '../../matrix/vector';
import type { ForwardMethod } from './forward';

/** The preconditioner alone: x ← x + M⁻¹·(b − A·x), again and again. */
export const repeat: ForwardMethod = ({ space, operator, preconditioner }, r, x, monitor) => {
  const [z, image] = vectors(space, operator.size, 2);
  for (let going = monitor.begin(norm2(space, r)); going;) {
    preconditioner.solve(r, z);
    operator.apply(z, image);
    axpy(space, 1, z, x);
    going = monitor.proceed(axpyNorm(space, -1, image, r));
  }
};

import type { Doubles } from '../../runtime/arrays';
import type { System } from '../system';

/**
 * The second starting vector of the Lanczos-type methods. The usual choice, the first residual, is
 * zero almost everywhere for a chain started from the uniform vector, and soon breaks down.
 */
export function shadowVector({ space, operator }: System): Doubles {
  const shadow = space.rawDoubles(operator.size);
  space.kernels.fillScrambled(0, operator.size, operator.size, shadow);
  return shadow;
}

/**
 * A shadow vector in the range of (A·M⁻¹)ᵀ. If A is singular, any other keeps a part in the null
 * space that comes to dominate the second sequence.
 */
export function consistentShadow(system: System): Doubles {
  const { space, operator, preconditioner } = system;
  const shadow = shadowVector(system);
  space.scope(() => {
    const image = space.rawDoubles(operator.size);
    operator.applyTransposed(shadow, image);
    preconditioner.solveTransposed(image, shadow);
  });
  return shadow;
}

// The model problems of Wagner (1999), on the unit square or cube. Each is scaled by h².
import { checkOptions, oneOf, POSITIVE } from '../../base/options';
import { SIZE } from './build';
import { type GridMatrix, starStencil } from './stencil';

export type { GridMatrix };

export interface GridOptions {
  /** The interior points along each side. The default is 63, so that h = 1/64. */
  size?: number;
}

export interface PoissonOptions extends GridOptions {
  /** The default is 2. */
  dimensions?: 1 | 2 | 3;
}

export interface DiffusionOptions extends GridOptions {
  /** The small diffusion coefficient. The default is 0.001. */
  epsilon?: number;
}

export interface JumpOptions extends GridOptions {
  /** The coefficient is 1, this, its square and its cube in the four quadrants. The default is 10. */
  ratio?: number;
}

const USUAL_SIZE = 63;
const USUAL_EPSILON = 1e-3;

/**
 * −Δu, with 3, 5 or 7 points.
 *
 * @example
 * const a = poisson({ size: 100, dimensions: 3 });
 */
export function poisson(options: PoissonOptions = {}): GridMatrix {
  checkOptions('poisson', options, { size: SIZE, dimensions: oneOf([1, 2, 3]) });
  return starStencil(options.size ?? USUAL_SIZE, options.dimensions ?? 2, () => 1);
}

/**
 * −ε·∂²u/∂x² − ∂²u/∂y².
 *
 * @example
 * const a = anisotropicDiffusion({ epsilon: 0.01 });
 */
export function anisotropicDiffusion(options: DiffusionOptions = {}): GridMatrix {
  checkOptions('anisotropicDiffusion', options, { size: SIZE, epsilon: POSITIVE });
  const { size = USUAL_SIZE, epsilon = USUAL_EPSILON } = options;
  return starStencil(size, 2, (_, axis) => (axis === 0 ? epsilon : 1));
}

/**
 * −∇·(D·∇u), with a different D in each quadrant.
 *
 * @example
 * const a = jumpingDiffusion({ ratio: 100 });
 */
export function jumpingDiffusion(options: JumpOptions = {}): GridMatrix {
  checkOptions('jumpingDiffusion', options, { size: SIZE, ratio: POSITIVE });
  const { size = USUAL_SIZE, ratio = 10 } = options;
  const middle = (size + 1) / 2;
  const at = (x: number, y: number): number =>
    ratio ** (2 * Number(x > middle) + Number(y > middle));
  // An edge takes the mean of the cells on its two sides.
  return starStencil(size, 2, ([x, y], axis, side) =>
    axis === 0
      ? (at(x + side / 2, y - 0.5) + at(x + side / 2, y + 0.5)) / 2
      : (at(x - 0.5, y + side / 2) + at(x + 0.5, y + side / 2)) / 2,
  );
}

/**
 * −ε·Δu + v·∇u with upwind differences, for a flow v that circles the centre.
 *
 * @example
 * const a = convectionDiffusion({ epsilon: 1e-5 });
 */
export function convectionDiffusion(options: DiffusionOptions = {}): GridMatrix {
  checkOptions('convectionDiffusion', options, { size: SIZE, epsilon: POSITIVE });
  const { size = USUAL_SIZE, epsilon = USUAL_EPSILON } = options;
  const h = 1 / (size + 1);
  return starStencil(size, 2, (position, axis, side) => {
    const [along, across] = [h * position[axis], h * position[1 - axis]];
    const speed = (axis === 0 ? 4 : -4) * along * (along - 1) * (1 - 2 * across);
    return epsilon + h * Math.max(0, -side * speed);
  });
}

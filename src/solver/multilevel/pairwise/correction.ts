// Additive cycles on frozen levels: a linear approximation of the inverse of I − Pᵀ, or of I − P.
import { combine, copy, fill } from '../../../matrix/vector';
import type { CycleLevel } from '../../../numerics/multigrid/cycle';
import type { Preconditioner } from '../../../numerics/system';
import type { Doubles } from '../../../runtime/arrays';
import type { Side } from '../../operators/rates';
import type { JumpChain } from './jump-chain';
import type { Weighing } from './weighing';

/**
 * A level at work on the right-hand side r, from z = 0. It overwrites t. After a cycle, `finish`
 * turns t into the matrix times z.
 */
export type Correction = (
  side: Side,
  r: Doubles,
  z: Doubles,
  t: Doubles,
) => CycleLevel & { finish(): void };

export function directCorrection(chain: JumpChain, exact: Preconditioner): Correction {
  return (side, r, z, t) => ({
    isCoarsest: true,
    solveDirectly: () => exact[side === 'forward' ? 'solve' : 'solveTransposed'](r, z),
    finish() {
      copy(chain.space, z, t);
      const { before, after, across } = chain[side];
      for (const part of [before, after, across]) part(-1, z, t);
    },
  });
}

/**
 * One sweep up before the coarse correction, and one down after it. The second solves
 * (I − after)·z = t, and t is kept, which saves a triangle in the next residual or product.
 */
export function cycledCorrection(level: Weighing, coarseCorrection: Correction): Correction {
  const { stage, link, weights, boldness, coarse } = level;
  const { space, size, blocks } = stage.chain;
  const { partOf } = link;
  const [coarseR, coarseZ] = [0, 1].map(() => space.rawDoubles(coarse.stage.chain.size));

  const restrict = (side: Side, t: Doubles): void => {
    fill(space, 0, coarseR);
    if (side === 'forward')
      space.team.run(
        'addScattered',
        blocks.map((block) => [...block, partOf, t, coarseR] as const),
      );
    else
      space.team.run(
        'addScatteredWeighted',
        blocks.map((block) => [...block, partOf, weights, t, coarseR] as const),
      );
  };
  const prolong = (side: Side, z: Doubles): void => {
    const step = [2 - 2 ** -boldness.roots, coarseZ, z] as const;
    if (side === 'forward') space.kernels.addGatheredWeighted(0, size, partOf, weights, ...step);
    else space.kernels.addGathered(0, size, partOf, ...step);
  };
  return (side, r, z, t) => {
    const { before, after, across } = stage.chain[side];
    let fresh = true;
    /** Sweeps z, and leaves its residual in t. */
    const smooth = (): void => {
      if (fresh) {
        fill(space, 0, t);
        copy(space, r, z);
      } else {
        combine(space, 1, t, -1, z, t);
        across(-1, z, t);
        combine(space, 1, r, -1, t, z);
      }
      fresh = false;
      before(1, z, z);
      after(1, z, t);
      across(1, z, t);
    };
    return {
      isCoarsest: false,
      correct(visit) {
        smooth();
        restrict(side, t);
        visit(coarseCorrection(side, coarseR, coarseZ, coarse.stage.spare));
        prolong(side, z);
        copy(space, r, t);
        before(1, z, t);
        across(1, z, t);
        copy(space, t, z);
        after(1, z, z);
      },
      finish() {
        before(-1, z, t);
        across(-1, z, t);
      },
    };
  };
}

import type { ResidentCsr } from '../../matrix/csr';
import type { SplitMatrix } from '../../matrix/split-matrix';
import { axpy, fill } from '../../matrix/vector';
import type { Stage } from '../../numerics/multigrid/additive';
import { residualOf, runOnRows } from '../../numerics/sparse';
import { pieces } from '../../runtime/threads/split';

const LEAST_SHARED_ROWS = 8192;
/** A block is swept in rounds of so many rows, as a kernel's first call runs in the slow tier. */
const ROUND = 65_536;

/** Some rows, and the block that they belong to. */
interface Stretch {
  from: number;
  to: number;
  block: number;
  top: number;
  bottom: number;
}

/** Cuts the rows into blocks, and lists the stretches that may be swept at the same time. */
function roundsFor(size: number, blocks: number): Stretch[][] {
  const rounds: Stretch[][] = [];
  pieces(0, size, blocks, 16).forEach(([top, bottom], block) =>
    pieces(top, bottom, Math.ceil((bottom - top) / ROUND), 16).forEach(([from, to], round) =>
      (rounds[round] ??= []).push({ from, to, block, top, bottom }),
    ),
  );
  return rounds;
}

/**
 * One forward and one backward Gauss–Seidel sweep. From zero, the first sweep and its residual
 * together read the matrix once. Each thread sweeps a block of rows, where that is safe.
 */
export function gaussSeidelStage(matrix: SplitMatrix, p: ResidentCsr): Stage {
  const { space, size, diagonal, couplings: n } = matrix;
  const rows = [n.starts, space.rawInts(size), n.columns, n.values] as const;
  const weights = [p.starts, p.columns, p.values] as const;
  const shared = roundsFor(size, size < LEAST_SHARED_ROWS ? 1 : space.team.size);
  const exposed = space.team.run(
    'findMiddles',
    shared
      .flat()
      .map(({ from, to, top, bottom }) => [from, to, top, bottom, ...rows, diagonal] as const),
  );
  const rounds = exposed.some(Boolean) ? roundsFor(size, 1) : shared;
  const backwards = [...rounds].reverse();
  const inverse = matrix.inverse();
  const spare = space.rawDoubles(size);
  // Any block may add to any coarse point, so each has a sum of its own.
  const others = rounds[0].slice(1).map(() => space.rawDoubles(p.width));
  const later = space.lazy(() => [space.rawDoubles(size), space.rawDoubles(size)]);
  return {
    coarseSize: p.width,
    descend(b, x, coarseB, fresh) {
      const [residual, step] = fresh ? [b, x] : later();
      if (!fresh) residualOf(space, matrix, b, x, residual);
      for (const round of rounds)
        space.team.run(
          'sweepFromZero',
          round.map(
            ({ from, to, top }) => [from, to, top, ...rows, inverse, residual, step] as const,
          ),
        );
      if (!fresh) axpy(space, 1, step, x);
      const sums = [coarseB, ...others];
      for (const sum of sums) fill(space, 0, sum);
      for (const round of rounds)
        space.team.run(
          'addRestrictedResidual',
          round.map(
            ({ from, to, top, block }) =>
              [from, to, top, ...rows, step, ...weights, sums[block]] as const,
          ),
        );
      for (const sum of others) axpy(space, 1, sum, coarseB);
    },
    ascend(b, x, coarseX) {
      runOnRows(space, 'addInterpolated', size, ...weights, coarseX, x, spare);
      for (const round of backwards)
        space.team.run(
          'sweepBack',
          round.map(
            ({ from, to, bottom }) => [from, to, bottom, ...rows, inverse, b, spare, x] as const,
          ),
        );
    },
  };
}

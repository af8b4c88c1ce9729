import { axpy, fill } from '../../matrix/vector';
import type { Doubles } from '../../runtime/arrays';
import type { Workspace } from '../../runtime/workspace';
import { residualOf } from '../sparse';
import type { Operator } from '../system';
import { cycle, type CycleLevel, type CycleShape } from './cycle';

/** A level of a linear hierarchy, other than the coarsest. */
export interface Grid {
  readonly operator: Operator;
  readonly coarseSize: number;
  /** Improve x towards A·x = b, before the coarse correction and after it. */
  preSmooth(b: Doubles, x: Doubles): void;
  postSmooth(b: Doubles, x: Doubles): void;
  /** coarse ← R·r */
  restrict(r: Doubles, coarse: Doubles): void;
  /** fine ← P·coarse */
  interpolate(coarse: Doubles, fine: Doubles): void;
}

/** What a cycle does on a level for A·x = b, on its way down and on its way up. */
export interface Stage {
  readonly coarseSize: number;
  /** Sets the coarse right-hand side. If `fresh`, x stands for zeros, whatever it holds. */
  descend(b: Doubles, x: Doubles, coarseB: Doubles, fresh: boolean): void;
  /** Improves x with the coarse solution. */
  ascend(b: Doubles, x: Doubles, coarseX: Doubles): void;
}

export function gridStage(space: Workspace, grid: Grid): Stage {
  const r = space.rawDoubles(grid.operator.size);
  return {
    coarseSize: grid.coarseSize,
    descend(b, x, coarseB, fresh) {
      if (fresh) fill(space, 0, x);
      grid.preSmooth(b, x);
      residualOf(space, grid.operator, b, x, r);
      grid.restrict(r, coarseB);
    },
    ascend(b, x, coarseX) {
      grid.interpolate(coarseX, r);
      axpy(space, 1, r, x);
      grid.postSmooth(b, x);
    },
  };
}

/** Prepares cycles of the correction scheme. Each improves x, or zeros if `fresh`, towards A·x = b. */
export function stagedCycle(
  space: Workspace,
  stages: readonly Stage[],
  solveCoarsest: (b: Doubles, x: Doubles) => void,
  shape: CycleShape,
): (b: Doubles, x: Doubles, fresh: boolean) => void {
  const below = stages.map(({ coarseSize }) => [0, 1].map(() => space.rawDoubles(coarseSize)));
  const levelAt = (depth: number, b: Doubles, x: Doubles, fresh: boolean): CycleLevel => ({
    isCoarsest: depth === stages.length,
    solveDirectly() {
      if (fresh) fill(space, 0, x);
      solveCoarsest(b, x);
    },
    correct(visit) {
      const [coarseB, coarseX] = below[depth];
      stages[depth].descend(b, x, coarseB, fresh);
      fresh = false;
      visit(levelAt(depth + 1, coarseB, coarseX, true));
      stages[depth].ascend(b, x, coarseX);
    },
  });
  return (b, x, fresh) => cycle(levelAt(0, b, x, fresh), shape);
}

/** One cycle on grids, which improves x towards A·x = b. */
export function additiveCycle(
  space: Workspace,
  grids: readonly Grid[],
  solveCoarsest: (b: Doubles, x: Doubles) => void,
  shape: CycleShape,
  b: Doubles,
  x: Doubles,
): void {
  space.scope(() => {
    const stages = grids.map((grid) => gridStage(space, grid));
    stagedCycle(space, stages, solveCoarsest, shape)(b, x, false);
  });
}

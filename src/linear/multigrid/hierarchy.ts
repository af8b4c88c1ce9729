import type { SplitMatrix } from '../../matrix/split-matrix';
import { type Stage, stagedCycle } from '../../numerics/multigrid/additive';
import { sor } from '../../numerics/relaxation';
import type { Doubles } from '../../runtime/arrays';
import { sparseLu } from '../lu';
import type { BuiltPreconditioner, Settings } from '../settings';

/** So few unknowns are solved directly. */
const COARSEST = 40;
/** Where coarsening stops early, more unknowns than these are only smoothed. */
const MOST_FACTORED = 1000;
/** A level that keeps more than this share of its unknowns makes too little headway. */
const MOST_KEPT = 0.9;
/** The Galerkin products leave about this much rounding in the last pivot of a singular matrix. */
const NEGLIGIBLE_PIVOT = 1e-11;

export interface Coarsening {
  readonly stage: Stage;
  readonly coarse: SplitMatrix;
}

/** Makes the next level, if there is a useful one. It is called for each depth in turn, from 0. */
export type Coarsener = (matrix: SplitMatrix, depth: number) => Coarsening | undefined;

function smoothOnly(matrix: SplitMatrix): (b: Doubles, x: Doubles) => void {
  const sweeps = [sor(matrix, 1, 'forward'), sor(matrix, 1, 'backward')];
  return (b, x) => sweeps.forEach((sweep) => sweep(b, x, 1));
}

/** Coarsens again and again, and returns one cycle over the levels. */
export function hierarchy(
  finest: SplitMatrix,
  settings: Settings,
  coarsen: Coarsener,
): BuiltPreconditioner {
  const { run, levels: most = Infinity, cycle = 'V' } = settings;
  const stages: Stage[] = [];
  const levels = [finest.size];
  let matrix = finest;
  while (matrix.size > COARSEST && levels.length < most) {
    run.report('setup', 0, 1 - matrix.size / finest.size);
    // No smoother can divide by such a diagonal.
    if (matrix.diagonal.includes(0)) break;
    const next = coarsen(matrix, stages.length);
    if (!next || next.coarse.size > MOST_KEPT * matrix.size) break;
    stages.push(next.stage);
    levels.push((matrix = next.coarse).size);
  }
  const direct = matrix.size <= MOST_FACTORED || levels.length === most;
  const coarsest = direct ? sparseLu(matrix, NEGLIGIBLE_PIVOT, run.quietly()) : smoothOnly(matrix);
  const improve = stagedCycle(finest.space, stages, coarsest, cycle);
  return { solve: (r, z) => improve(r, z, true), levels };
}

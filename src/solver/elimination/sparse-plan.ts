import type { Run } from '../../base/run';
import { entryCount } from '../../matrix/csr';
import { nestedDissection } from '../../matrix/ordering/dissection';
import { minimumDegree } from '../../matrix/ordering/minimum-degree';
import { undirected } from '../../matrix/ordering/ordering';
import type { RateMatrix } from '../operators/rate-matrix';
import { densePlan, type EliminationPlan, frontFlops } from './plan';
import { schedule } from './schedule';
import { analyse } from './symbolic';

/** An ordering takes as long as so many operations of elimination, for each edge of the graph. */
const DISSECTION_WORK = 1000;
const MINIMUM_DEGREE_WORK = 15_000;

/**
 * The cheapest plan that is worth looking for, with `root` last; or nothing if it would take more
 * than `mostFlops`. Dissection suits meshes, and minimum degree suits trees and uneven graphs.
 */
export function sparsePlan(generator: RateMatrix, root: number, run: Run): EliminationPlan;
export function sparsePlan(
  generator: RateMatrix,
  root: number,
  run: Run,
  mostFlops: number,
): EliminationPlan | undefined;
export function sparsePlan(
  { space, size, outgoing, incoming }: RateMatrix,
  root: number,
  run: Run,
  mostFlops: number = Infinity,
): EliminationPlan | undefined {
  const denseFlops = frontFlops(size, size - 1);
  const dense = (): EliminationPlan | undefined =>
    denseFlops > mostFlops ? undefined : densePlan(size, root);
  if (denseFlops < 2 * DISSECTION_WORK * entryCount(outgoing)) return dense();
  return space.scope(() => {
    const graph = undirected(space, outgoing, incoming);
    const limit = Math.min(mostFlops, denseFlops);
    let best = analyse(graph, nestedDissection(space, graph, root, run), limit);
    const flops = best?.flops ?? limit;
    if (flops > 2 * MINIMUM_DEGREE_WORK * entryCount(graph)) {
      const ordering = minimumDegree(graph, root, flops, run, space.available / 8);
      best = (ordering && analyse(graph, ordering, flops)) ?? best;
    }
    return best ? schedule(best) : dense();
  });
}

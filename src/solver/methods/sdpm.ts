import {
  type Estimate,
  type Method,
  type Problem,
  solutionOf,
} from '../../analyses/stationary/problem';
import { count } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { DenseMatrix } from '../../matrix/dense';
import { fill, vectors } from '../../matrix/vector';
import { likelyState } from '../elimination/likely-state';
import { denseRates, Projection, rootsLast } from '../elimination/projection';
import { Iterate } from '../iterate';
import { estimateFrom } from '../proofs/estimate';
import { leastSlope } from '../proofs/hitting-bound';
import { gthMethod } from './gth';

/** The last null vector, with the bound that its residual gives. Undefined if it overflowed. */
function lastNullVector({ generator, run }: Problem): Estimate | undefined {
  const { space, size, outgoing } = generator;
  const job = `Projecting ${count(size)} states`;
  space.require(2 * DenseMatrix.bytes(size), job, "Other methods need less: use `method: 'auto'`.");
  const root = likelyState(generator);
  const order = rootsLast(size, [root]);
  const projection = new Projection(denseRates(space, outgoing, order), (fraction) =>
    run.report('setup', 0, fraction),
  );
  const [x, times, spare] = vectors(space, size, 3);
  fill(space, 1, spare);
  const [weights, ordered] = [projection.z.row(size - 1), projection.gathered(spare)];
  if (!Number.isFinite(space.kernels.norm1(0, size, weights))) return undefined;
  order.forEach((state, k) => ([x[state], times[state]] = [weights[k], ordered[k]]));
  const iterate = new Iterate(generator, x);
  const slope = leastSlope(generator, times, root, spare);
  if (slope > 0) {
    // Then the times are short enough for one correction to help even the smallest component.
    const step = space.rawDoubles(size);
    projection.solve(
      Float64Array.from(order, (state) => iterate.residual[state]),
      spare,
    );
    order.forEach((state, k) => (step[state] = spare[k]));
    iterate.add(1, step);
  }
  return estimateFrom(generator, x, iterate.bound({ times, slope }));
}

/**
 * The method has no rounding analysis of its own. Where the residual proves too little, as on a
 * nearly uncoupled chain, the proof is its distance from a vector that has one.
 */
function compare(problem: Problem, estimate: Estimate): Estimate {
  const { distribution } = estimate;
  const witness = gthMethod.solve({ ...problem, tolerance: problem.tolerance / 2 });
  const gap = distribution.reduce((sum, p, i) => sum + Math.abs(p - witness.distribution[i]), 0);
  const bound = (gap + witness.errorBound) * (1 + 2 * (distribution.length + 2) * UNIT_ROUNDOFF);
  return { ...estimate, errorBound: Math.min(estimate.errorBound, bound) };
}

export const sdpmMethod: Method = {
  summary: 'dense direct projection without subtraction, accurate in every component',
  tuning: [],
  solve(problem) {
    const { generator, tolerance } = problem;
    const { space, size } = generator;
    const found = space.scope(() => lastNullVector(problem));
    if (!found) {
      const uniform = estimateFrom(generator, space.doubles(size), Infinity);
      return { ...solutionOf('sdpm', uniform), failure: 'left the range of doubles' };
    }
    const estimate = found.errorBound <= tolerance ? found : compare(problem, found);
    const failure =
      estimate.errorBound > tolerance ? 'could not prove so small an error' : undefined;
    return { ...solutionOf('sdpm', estimate), failure };
  },
};

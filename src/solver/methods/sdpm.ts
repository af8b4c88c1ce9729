import { count } from '../../base/phrases';
import { UNIT_ROUNDOFF } from '../../base/rounding';
import { DenseMatrix } from '../../matrix/dense';
import { constant } from '../../matrix/vector';
import { Monitor } from '../../numerics/monitor';
import { likelyState } from '../elimination/likely-state';
import { denseRates, Projection, rootsLast } from '../elimination/projection';
import type { Inverse, Method, Problem } from '../method';
import { estimateFrom, outputError } from '../proofs/estimate';
import { leastSlope } from '../proofs/hitting-bound';
import { LawIterate } from '../proofs/one-norm';
import { eliminate } from './gth';

/** x ← the last null vector. Returns the bound that its residual gives, or nothing if it overflowed. */
function lastNullVector({ rates, x, run }: Problem): number | undefined {
  const { space, size, source } = rates;
  const job = `Projecting ${count(size)} states`;
  space.require(2 * DenseMatrix.bytes(size), job, "Other methods need less: use `method: 'auto'`.");
  const root = likelyState(rates.matrix());
  const order = rootsLast(size, [root]);
  const projection = new Projection(denseRates(space, source, order), (fraction) =>
    run.report('setup', 0, fraction),
  );
  const [times, spare] = [space.rawDoubles(size), constant(space, size, 1)];
  const [weights, ordered] = [projection.z.row(size - 1), projection.gathered(spare)];
  if (!Number.isFinite(space.kernels.norm1(0, size, weights))) return undefined;
  order.forEach((state, k) => ([x[state], times[state]] = [weights[k], ordered[k]]));
  const iterate = new LawIterate(rates, x, true);
  const slope = leastSlope(rates, times, root, spare);
  const limits = { maxIterations: 1, patience: 1 };
  const correct: Inverse['correct'] = (_, r, step) => {
    projection.solve(
      Float64Array.from(order, (state) => r[state]),
      spare,
    );
    order.forEach((state, k) => (step[state] = spare[k]));
  };
  // With a slope the times are short enough for one correction to help even the smallest component.
  if (slope > 0) iterate.correct({ correct, limits }, new Monitor(run, 'solve', limits));
  return iterate.bound({ times, slope });
}

/**
 * The method has no rounding analysis of its own. Where the residual proves too little, as on a
 * nearly uncoupled chain, the proof is its distance from a vector that has one.
 */
function distanceFromGth(problem: Problem): number {
  const { rates, x, tolerance } = problem;
  const other = rates.space.rawDoubles(rates.size);
  const { bound } = eliminate({ ...problem, x: other, tolerance: tolerance / 2 });
  const [own, witness] = [estimateFrom(rates, x, 0), estimateFrom(rates, other, bound)];
  const gap = own.distribution.reduce(
    (sum, p, i) => sum + Math.abs(p - witness.distribution[i]),
    0,
  );
  const error = (gap + witness.errorBound) * (1 + 2 * (rates.size + 2) * UNIT_ROUNDOFF);
  // This is the error of the rounded vector, whose rounding the caller adds once more.
  return error - 0.99 * outputError(rates.size);
}

export const sdpmMethod: Method = {
  summary: 'dense direct projection without subtraction, accurate in every component',
  tuning: {},
  prepare(problem) {
    const bound = problem.rates.space.scope(() => lastNullVector(problem));
    if (bound === undefined) return { failure: 'left the range of doubles' };
    return {
      bound: bound <= problem.tolerance ? bound : Math.min(bound, distanceFromGth(problem)),
    };
  },
};

import { type Method, solutionOf } from '../../analyses/stationary/problem';
import { DetailedBalance } from '../elimination/detailed-balance';
import { estimateFrom, outputError } from '../proofs/estimate';
import { failed, startingVector } from '../refine';

export const reversibleMethod: Method = {
  summary: 'detailed balance in one pass, for reversible chains only',
  tuning: [],
  anyOrder: true,
  solve(problem) {
    const { generator, tolerance, reduction, run } = problem;
    const { space, size } = generator;
    const balance = new DetailedBalance(generator);
    if (!balance.holds(size, reduction ?? tolerance - outputError(size), run))
      return failed(problem, startingVector(problem), 'found flows that do not balance');
    const x = space.rawDoubles(size);
    balance.finish(x);
    return solutionOf('reversible', estimateFrom(generator, x, balance.bound));
  },
};

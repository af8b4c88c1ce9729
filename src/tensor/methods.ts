import { BOOLEAN, integerFrom, oneOf, type Rules } from '../base/options';
import { SOLVER_RULES } from '../base/run';
import { als } from './als';
import { auto } from './auto';
import { multigrid } from './multigrid/solve';
import type { CpMethod, CpOptions } from './options';
import type { CpEffort, CpProblem } from './problem';

export const CP_METHODS: Record<
  CpMethod,
  { summary: string; solve(problem: CpProblem): CpEffort }
> = {
  auto: { summary: 'starts with als, and changes to multigrid where that should pay', solve: auto },
  als: { summary: 'alternating least squares', solve: als },
  multigrid: {
    summary: 'adaptive algebraic multigrid, for tensors that are smooth along their modes',
    solve: multigrid,
  },
};

const MOST_COMPONENTS = 1000;

export const CP_RULES: Rules<CpOptions> = {
  rank: integerFrom(1, MOST_COMPONENTS),
  method: oneOf(Object.keys(CP_METHODS)),
  seed: integerFrom(0, 2 ** 32 - 1),
  starts: integerFrom(1),
  fullMultigrid: BOOLEAN,
  ...SOLVER_RULES,
};

// What a worker can be asked. The calling thread imports only the types.
import { absorptionProbabilities, expectedVisits } from '../analyses/absorption/absorption';
import { groupInverse } from '../analyses/group-inverse/group-inverse';
import { hittingProbabilities, hittingTimes } from '../analyses/hitting/hitting';
import { longRunReward, rewardSensitivity } from '../analyses/long-run/long-run';
import { pageRank } from '../analyses/stationary/page-rank';
import { stationary, stationaryByClass } from '../analyses/stationary/stationary';
import { verifyStationary } from '../analyses/stationary/verify';
import { transient } from '../analyses/transient/transient';
import { checkOptions } from '../base/options';
import { SOLVER_RULES, type SolverOptions } from '../base/run';
import type { Chain } from '../chain/chain';
import { type Classification, classify } from '../chain/classify';
import { readChain } from '../io/read-chain';
import { solve } from '../linear/solve';
import { compactStationary } from '../models/kronecker/compact/stationary';
import { solveNetwork } from '../models/queueing/solve';
import { check, evaluate } from '../prism/check';
import { readModel } from '../prism/read-model';
import { cp } from '../tensor/cp';

export const ANALYSES_BY_NAME = {
  absorptionProbabilities,
  check,
  classify(chain: Chain, options: Pick<SolverOptions, 'signal'> = {}): Classification {
    checkOptions('classify', options, { signal: SOLVER_RULES.signal });
    return classify(chain);
  },
  compactStationary,
  cp,
  evaluate,
  expectedVisits,
  groupInverse,
  hittingProbabilities,
  hittingTimes,
  longRunReward,
  pageRank,
  readChain,
  readModel,
  rewardSensitivity,
  solve,
  solveNetwork,
  stationary,
  stationaryByClass,
  transient,
  verifyStationary,
};

export type AnalysisName = keyof typeof ANALYSES_BY_NAME;

// What a worker can be asked. The calling thread imports only the types.
import type { Chain } from '../chain/chain';
import { type Classification, classify } from '../chain/classify';
import { readChain } from '../io/read-chain';
import { compactStationary } from '../kronecker/compact/stationary';
import { solve } from '../linear/solve';
import { absorptionProbabilities, expectedVisits } from '../passage/absorption';
import { groupInverse } from '../passage/group-inverse';
import { hittingProbabilities, hittingTimes } from '../passage/hitting';
import { longRunReward, rewardSensitivity } from '../passage/long-run';
import { pageRank } from '../passage/page-rank';
import { check, evaluate } from '../prism/check';
import { readModel } from '../prism/read-model';
import { solveNetwork } from '../queueing/solve';
import { checkOptions } from '../runtime/options';
import { SOLVER_RULES, type SolverOptions } from '../runtime/run';
import { stationary, stationaryByClass } from '../stationary/stationary';
import { verifyStationary } from '../stationary/verify';
import { cp } from '../tensor/cp';
import { transient } from '../transient/transient';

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

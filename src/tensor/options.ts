import type { SolverOptions } from '../base/run';

export type CpMethod = 'auto' | 'als' | 'multigrid';

export interface CpOptions extends SolverOptions {
  /** The number of components. */
  rank: number;
  /** The default is `'auto'`. */
  method?: CpMethod;
  /** The largest norm of the gradient to accept, for the tensor scaled to norm 1. The default is 1e-8. */
  tolerance?: number;
  /** Chooses the random starts. The default is 1. */
  seed?: number;
  /** How many random starts to try. The best fit is kept. The default is 1. */
  starts?: number;
  /** Whether `'multigrid'` ends its set-up with a full multigrid cycle. The default is true. */
  fullMultigrid?: boolean;
}

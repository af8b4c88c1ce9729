import type { SolverOptions } from '../../base/run';
import type { Initial } from '../../chain/chain';
import type { MethodName } from '../../solver/methods';
import type { Tuning } from '../../solver/tuning';

export type StationaryMethod = 'auto' | MethodName;

export interface StationaryOptions extends SolverOptions, Tuning {
  /** The default, `'auto'`, picks a method and moves on if that one fails. */
  method?: StationaryMethod;
  /** Where the chain starts. It matters only when there are several closed classes. */
  initial?: Initial;
  /** Non-negative weights for an iterative method to start from, such as an earlier answer. */
  guess?: ArrayLike<number>;
  /**
   * In place of `tolerance`: iterate until ‖xQ‖₁ is this share of what it was at the start. The
   * result still has an `errorBound`, but that may be large or infinite.
   */
  reduction?: number;
}

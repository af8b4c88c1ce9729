import type { SolverOptions } from '../../base/run';
import type { Initial } from '../../chain/chain';

export type StationaryMethod =
  | 'auto'
  | 'reversible'
  | 'gth'
  | 'sdpm'
  | 'pairwise'
  | 'mcamg'
  | 'aggregation'
  | 'iad'
  | 'power'
  | 'jor'
  | 'gauss-seidel'
  | 'sor'
  | 'gmres'
  | 'bicgstab'
  | 'cgs'
  | 'bicg'
  | 'qmr';

export type NamedMethod = Exclude<StationaryMethod, 'auto'>;

export type PreconditionerName =
  'none' | 'diagonal' | 'sor' | 'ilu0' | 'ilut' | 'ilutp' | 'ainv' | 'pairwise' | 'gth';

/** The options that tune one method or another. */
export interface Tuning {
  /** For the Krylov methods. The default is `'ilu0'`. */
  preconditioner?: PreconditionerName;
  /** The weight ω of `'jor'` (0.75), `'sor'` (0.95), the SOR preconditioner (1) and multilevel smoothing (0.7). */
  relaxation?: number;
  /** The steps between restarts of `'gmres'`. The default is 30. */
  restart?: number;
  /** ILUT and ILUTP (1e-4) and AINV (0.05) drop entries below this share of their row. */
  dropTolerance?: number;
  /** The entries that a row of each factor may have beyond the chain's own average (10). */
  fill?: number;
  /** The cycle of `'mcamg'` (V) and `'aggregation'` (W). */
  cycle?: 'V' | 'W' | 'F';
  /** The Jacobi sweeps before each coarse correction, and after it. The default is 2. */
  sweeps?: number;
  /** A coupling is strong from this share of the largest on. The default is 0.25; `'iad'` finds its own. */
  strength?: number;
  /** The cycles after which interpolation or aggregates stay as they are. The default is 5. */
  freezeAfter?: number;
  /** Lets `'mcamg'` change to additive cycles once its hierarchy is good. */
  hybrid?: boolean;
  /** The power to which `'aggregation'` raises its corrections, where 1 is none; or `'auto'`, the default. */
  overCorrection?: number | 'auto';
  /** How many iterates are recombined after each cycle: 3 in `'aggregation'`, and otherwise 1. */
  window?: number;
  /** The norm of the residual that recombination minimises. The default is 2. */
  norm?: 1 | 2;
}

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

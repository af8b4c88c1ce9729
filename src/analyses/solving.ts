import { Run, type SolverOptions } from '../base/run';
import type { SparseChain } from '../chain/chain';
import { threadsToSolve } from '../runtime/threads/count';
import { withWorkspace, type Workspace } from '../runtime/workspace';

/** Runs `work` in a workspace with as many threads as the chain is worth. */
export function withSpaceFor<T>(
  chain: SparseChain,
  options: SolverOptions,
  work: (space: Workspace) => T,
): T {
  Run.stopIfAborted(options.signal);
  return withWorkspace(options.backend, work, threadsToSolve(options, chain.transitions));
}

/** The options that one analysis hands on to a solve of another kind. */
export function sharedOptions({
  maxIterations,
  backend,
  threads,
  onProgress,
  signal,
}: SolverOptions): SolverOptions {
  return { maxIterations, backend, threads, onProgress, signal };
}

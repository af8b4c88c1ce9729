import type { SolverOptions } from '../../base/run';
import { hostThreads } from './host';

/** More threads than these gain little, because the kernels then wait for memory. */
const USUAL_THREADS = 8;
/** A problem with fewer entries is solved before a thread has started. */
const LEAST_SHARED = 200_000;

/** How many threads to use on a problem with so many entries. */
export function threadsFor({ threads }: SolverOptions, entries: number): number {
  return entries < LEAST_SHARED ? 1 : (threads ?? Math.min(hostThreads(), USUAL_THREADS));
}

/** Between its shared steps, a sparse solve does much on one thread, so it gains only later. */
const LEAST_SHARED_SOLVE = 750_000;

/** How many threads to use on sparse equations with so many entries. */
export function threadsToSolve(options: SolverOptions, entries: number): number {
  return entries < LEAST_SHARED_SOLVE ? 1 : threadsFor(options, entries);
}

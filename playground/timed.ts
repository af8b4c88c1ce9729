import {
  type Chain,
  ConvergenceError,
  type StationaryOptions,
  type StationaryResult,
} from '../src';
import { stationary } from '../src/worker';

export interface Timed extends StationaryResult {
  /** From the call to its answer, with the copies to and from the worker. */
  milliseconds: number;
  /** Why it missed the tolerance, if it did. */
  miss?: string;
}

/** A stationary solve in the worker. One that misses its tolerance gives its best result. */
export async function timedSolve(chain: Chain, options: StationaryOptions): Promise<Timed> {
  const start = performance.now();
  const result = await stationary(chain, options).catch((error) => {
    if (!(error instanceof ConvergenceError)) throw error;
    return { ...(error.result as StationaryResult), miss: error.message };
  });
  return { ...result, milliseconds: performance.now() - start };
}

import type { StationaryOptions } from '../../../analyses/stationary/options';
import type { StationaryResult } from '../../../analyses/stationary/result';
import { stationary } from '../../../analyses/stationary/stationary';
import { ConvergenceError } from '../../../base/errors';
import { ctmc } from '../../../chain/build';
import type { Csr } from '../../../matrix/csr';

/** Where the chain of one component settles, as nearly as can be found. It only guides an iteration. */
export function settle(
  { rows, starts, columns, values }: Csr,
  options: Pick<StationaryOptions, 'initial' | 'backend'>,
): Float64Array {
  const chain = ctmc({ shape: [rows, rows], indptr: starts, indices: columns, data: values });
  try {
    return stationary(chain, options).distribution;
  } catch (error) {
    if (error instanceof ConvergenceError) return (error.result as StationaryResult).distribution;
    throw error;
  }
}

import type { Run } from '../base/run';
import { Monitor } from '../numerics/monitor';
import type { Equations } from './equations';
import type { Factors } from './factors';
import type { CpOptions } from './options';
import type { Tensor } from './tensor';

/** One start of a fit, to a tensor of norm 1. */
export interface CpProblem {
  tensor: Tensor;
  equations: Equations;
  /** The start, which a method improves in place. */
  factors: Factors;
  tolerance: number;
  random: () => number;
  options: CpOptions;
}

export interface CpEffort {
  /** The method that had the last word. */
  method: 'als' | 'multigrid';
  iterations: number;
}

/** Nothing counts as a stall: the gradient may rise for thousands of sweeps while the fit improves. */
export function monitorFor(
  { tolerance, options }: CpProblem,
  run: Run,
  usualLimit: number,
): Monitor {
  const maxIterations = options.maxIterations ?? usualLimit;
  const monitor = new Monitor(run, 'solve', { maxIterations, patience: Infinity });
  monitor.aim(tolerance);
  monitor.begin(1);
  return monitor;
}

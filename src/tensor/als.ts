import { Run } from '../base/run';
import type { Monitor } from '../numerics/monitor';
import { type CpEffort, monitorFor, type CpProblem } from './problem';

const MOST_SWEEPS = 10_000;
/** The gradient costs as much as a sweep, so it waits until the defects are this near the tolerance. */
const NEAR = 1.25;

/** Alternating least squares (Miller 2012, section 6.1), in stages. */
export class Alternation {
  readonly monitor: Monitor;
  /** About the norm of the gradient. */
  gradient = Infinity;

  constructor(private readonly problem: CpProblem) {
    this.monitor = monitorFor(problem, new Run('als', problem.options), MOST_SWEEPS);
  }

  /** True if there is more to do after so many sweeps. */
  advance(sweeps: number): boolean {
    const { equations, factors, tolerance } = this.problem;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      this.gradient = equations.relax(factors, 1);
      factors.balance();
      if (this.gradient <= NEAR * tolerance) this.gradient = equations.evaluate(factors).gradient;
      if (!this.monitor.proceed(this.gradient)) return false;
    }
    return true;
  }
}

export function als(problem: CpProblem): CpEffort {
  const alternation = new Alternation(problem);
  alternation.advance(Infinity);
  return { method: 'als', iterations: alternation.monitor.iterations };
}

import { isTooLarge } from '../base/errors';
import { Alternation } from './als';
import { fitStencil, roughness, stencilsFor } from './multigrid/interpolation';
import { Multilevel } from './multigrid/solve';
import type { CpEffort, CpProblem } from './problem';

/** The sweeps over which the rate of ALS is measured. */
const STAGE = 20;
/** Multigrid costs about as much as this many sweeps. */
const WORTH_CHANGING = 300;
/** The most of a factor that interpolation may miss. Of white noise it misses ½ − 1/rank. */
const ROUGH = 0.1;
/** The most that a sweep on the second level may cost, as a share of one on the first. */
const COARSE_COST = 0.75;

/** Whether the present factors can be interpolated, from a level that is cheaper. */
function suitsMultigrid({ factors, tensor }: CpProblem): boolean {
  const { space, modes, stride } = factors;
  return space.scope(() => {
    const stencils = stencilsFor(factors);
    const isSmooth = stencils.every((stencil, n) => {
      if (!stencil) return true;
      fitStencil(stencil, [{ values: modes[n], weight: 1 }], stride);
      return roughness(stencil, modes[n], stride) <= ROUGH;
    });
    return (
      isSmooth &&
      stencils.some(Boolean) &&
      tensor.restricted(stencils).cost <= COARSE_COST * tensor.cost
    );
  });
}

/** The cycles that multigrid took, and whether it converged. Without the memory for it, ALS goes on. */
function tryMultigrid(problem: CpProblem): { cycles: number; converged: boolean } {
  const { factors } = problem;
  let method: Multilevel | undefined;
  try {
    if (suitsMultigrid(problem))
      factors.space.scope(() => (method = new Multilevel(problem)).fromPresentFit());
    return {
      cycles: method?.monitor.iterations ?? 0,
      converged: method?.monitor.outcome === 'converged',
    };
  } catch (error) {
    if (!isTooLarge(error)) throw error;
    return { cycles: method?.monitor.iterations ?? 0, converged: false };
  }
}

/** ALS, and multigrid once ALS has proved slow, if the tensor suits it. */
export function auto(problem: CpProblem): CpEffort {
  const alternation = new Alternation(problem);
  const { monitor } = alternation;
  let [before, cycles, nextTry] = [Infinity, 0, 0];
  while (alternation.advance(STAGE)) {
    const { gradient } = alternation;
    const expected = gradient * (gradient / before) ** (WORTH_CHANGING / STAGE);
    before = gradient;
    if (expected <= problem.tolerance || monitor.iterations < nextTry) continue;
    const tried = tryMultigrid(problem);
    cycles += tried.cycles;
    if (tried.converged) return { method: 'multigrid', iterations: monitor.iterations + cycles };
    // Factors grow smoother as they settle, so a refusal is not final. A failure is.
    nextTry = cycles > 0 ? Infinity : 4 * monitor.iterations;
  }
  return { method: 'als', iterations: monitor.iterations + cycles };
}

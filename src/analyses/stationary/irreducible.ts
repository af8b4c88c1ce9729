import type { Csr } from '../../matrix/csr';
import type { Workspace } from '../../runtime/workspace';
import { METHODS, runMethod } from '../../solver/methods';
import { survey } from '../../solver/survey';
import { solveAutomatically } from './auto';
import type { StationaryOptions } from './options';
import { type Solution, solutionOf } from './problem';

type Arguments = [
  space: Workspace,
  rates: Csr,
  tolerance: number,
  options: StationaryOptions,
  guess?: Float64Array,
];

function inOldOrder(x: Float64Array, order: Int32Array): Float64Array {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) out[order[i]] = x[i];
  return out;
}

/** Solves the chain with these rates by the method in `options`, unless it is reducible. */
export function solveIfIrreducible(
  ...[space, rates, tolerance, options, weights]: Arguments
): Solution | undefined {
  const { method = 'auto' } = options;
  if (rates.rows === 1) {
    const exact = { distribution: Float64Array.of(1), errorBound: 0, residual: 0 };
    const solution = solutionOf(method === 'auto' ? 'gth' : method, exact);
    solution.reason = 'A class of one state needs no solver.';
    return solution;
  }
  return space.scope(() => {
    const found = survey(space, rates, method === 'auto' || METHODS[method].anyOrder === true);
    if (!found) return undefined;
    const { generator, order } = found;
    let guess = weights?.some((w) => w > 0) ? weights : undefined;
    if (order) guess = guess?.map((_, i, all) => all[order[i]]);
    const task = { generator, tolerance, options, guess };
    const solution = method === 'auto' ? solveAutomatically(task, found) : runMethod(method, task);
    if (order) solution.distribution = inOldOrder(solution.distribution, order);
    return solution;
  });
}

/** The same, for a chain that is known to be irreducible. */
export function solveIrreducible(...args: Arguments): Solution {
  return solveIfIrreducible(...args) as Solution;
}

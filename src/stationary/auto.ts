import type { Outline } from '../chain/survey';
import { isTooLarge } from '../runtime/errors';
import { count } from '../runtime/phrases';
import { attempts } from './attempts';
import { runMethod } from './methods';
import type { Solution, Task } from './problem';
import { better } from './refine';

/** Tries methods in turn, until one meets the tolerance. */
export function solveAutomatically(task: Task, outline: Outline): Solution {
  const story = [`The chain has ${count(task.generator.size)} states.`];
  let best: Solution | undefined;
  let refusal: unknown;
  for (const { method, why, options, plan, hasty } of attempts(task, outline)) {
    const name = options?.preconditioner ? `${method} with ${options.preconditioner}` : method;
    if (why) story.push(why);
    try {
      const own = options ? { ...task.options, ...options } : task.options;
      const solution = runMethod(method, { ...task, options: own, plan, hasty }, true);
      solution.reason = story.join(' ');
      if (!solution.failure) return solution;
      story.push(`${name} ${solution.failure}.`);
      best = better(solution, best);
    } catch (error) {
      if (!isTooLarge(error)) throw error;
      story.push(`${name} did not fit in memory.`);
      refusal ??= error;
    }
  }
  if (!best) throw refusal;
  return { ...best, reason: story.join(' ') };
}

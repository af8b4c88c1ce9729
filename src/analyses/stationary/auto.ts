import { solveInTurn, type Turn } from '../../base/in-turn';
import { count } from '../../base/phrases';
import { runMethod } from '../../solver/methods';
import { attempts } from '../../solver/plan';
import type { Outline } from '../../solver/survey';
import type { Solution, Task } from './problem';

function* turns(task: Task, outline: Outline): Iterable<Turn<Solution>> {
  for (const { method, why, options, plan, hasty } of attempts(task, outline)) {
    const name = options?.preconditioner ? `${method} with ${options.preconditioner}` : method;
    const own = options ? { ...task.options, ...options } : task.options;
    yield {
      name,
      why,
      solve: () => runMethod(method, { ...task, options: own, plan, hasty }, true),
    };
  }
}

/** Tries the methods that the cost model lists, until one meets the tolerance. */
export function solveAutomatically(task: Task, outline: Outline): Solution {
  return solveInTurn(`The chain has ${count(task.generator.size)} states.`, turns(task, outline));
}

import type { Solution } from '../analyses/stationary/problem';
import { better } from '../solver/refine';
import { isTooLarge } from './errors';

export interface Turn<Found> {
  name: string;
  /** A sentence on why it is tried. */
  why?: string;
  solve(): Found;
}

/**
 * Tries each turn until one meets the tolerance, or else returns the best. Its `reason` tells what
 * happened, after the sentence `opening`.
 */
export function solveInTurn<Found extends Solution<string>>(
  opening: string,
  turns: Iterable<Turn<Found>>,
): Found {
  const story = [opening];
  let best: Found | undefined;
  let refusal: unknown;
  for (const { name, why, solve } of turns) {
    if (why) story.push(why);
    try {
      const solution = solve();
      if (!solution.failure) {
        if (!why) story.push(`${name} met the tolerance.`);
        return { ...solution, reason: story.join(' ') };
      }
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

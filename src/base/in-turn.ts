import { type InputError, isTooLarge } from './errors';

/** What a method hands back. It does not throw when it falls short. */
export interface Outcome {
  /** Why the tolerance was missed, as a predicate: "stalled after 12 iterations". */
  failure?: string;
}

/** Attempts that are worked out one at a time. Each `yield` gives its outcome, unless memory ran out. */
export type Plan<Attempt, Found = Outcome> = Generator<Attempt, void, Found | undefined>;

/** How the attempts of a plan are made and judged. */
export interface Trials<Attempt, Found> {
  nameOf(attempt: Attempt): string;
  /** `best` is the best that earlier attempts found. */
  make(attempt: Attempt, best: Found | undefined): Found;
  isBetter(found: Found, best: Found): boolean;
}

/** The result of `work`, or nothing if it needs too much memory. */
export function unlessTooLarge<T>(
  work: () => T,
  hear?: (refusal: InputError) => void,
): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!isTooLarge(error)) throw error;
    hear?.(error);
    return undefined;
  }
}

/**
 * Makes attempts until one meets the tolerance, or else returns the best. `story` gains the `why` of
 * each, and a sentence on each failure. It throws only if none fits in memory.
 */
export function inTurn<Attempt extends object, Found extends Outcome>(
  plan: Plan<Attempt, Found>,
  { nameOf, make, isBetter }: Trials<Attempt, Found>,
  story: string[],
): Found {
  let best: Found | undefined;
  let refusal: InputError | undefined;
  for (let next = plan.next(); !next.done;) {
    const attempt = next.value;
    if ('why' in attempt && attempt.why) story.push(String(attempt.why));
    const found = unlessTooLarge(
      () => make(attempt, best),
      (error) => (refusal ??= error),
    );
    if (found && !found.failure) return found;
    story.push(`${nameOf(attempt)} ${found?.failure ?? 'did not fit in memory'}.`);
    if (found && (!best || isBetter(found, best))) best = found;
    next = plan.next(found);
  }
  if (!best) throw refusal;
  return best;
}

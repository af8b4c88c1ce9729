/** An option that a message mentions, and the word that it suggests for it, if any. */
export interface Mention {
  option: string;
  value?: string;
}

/** A message as data, so that each front end can spell the options in its own way. */
export type Advice = readonly (string | Mention)[];

/** A user's text in the quotes that `show` gives it, or else `option`, `option: true` or `option: 'word'`. */
const PIECE = /"(?:[^"\\]|\\.)*"|`(\w+)(?:: (?:true|'([\w-]+)'))?`/g;

/** Finds the mentions in a message. What it quotes from a user stays text. */
export function adviceOf(message: string): Advice {
  const parts: (string | Mention)[] = [];
  let end = 0;
  for (const { 0: whole, 1: option, 2: value, index } of message.matchAll(PIECE)) {
    if (!option) continue;
    parts.push(message.slice(end, index), { option, value });
    end = index + whole.length;
  }
  return [...parts, message.slice(end)];
}

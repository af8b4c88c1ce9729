// What the graph alone says about reaching a set of states.
import type { SparseChain } from '../../chain/chain';
import { type Pattern, transpose } from '../../matrix/csr';

export const NEVER = 0;
export const PERHAPS = 1;
export const SURELY = 2;
/** The state is a target. */
const THERE = 3;

/** Gives the mark `to` to each state marked `from` that leads through such states to a `seed`. */
function spreadBack(
  { rows, starts, columns }: Pattern,
  marks: Uint8Array,
  seed: number,
  [from, to]: readonly [number, number],
): void {
  const queue = new Int32Array(rows);
  let tail = 0;
  for (let i = 0; i < rows; i++) if (marks[i] === seed) queue[tail++] = i;
  for (let head = 0; head < tail; head++) {
    for (let k = starts[queue[head]], end = starts[queue[head] + 1]; k < end; k++) {
      if (marks[columns[k]] === from) marks[(queue[tail++] = columns[k])] = to;
    }
  }
}

/** Whether each state hits a target before a state to avoid. A state that is both is a target. */
export function findFates(chain: SparseChain, targets: Uint8Array, avoid?: Uint8Array): Uint8Array {
  const OPEN = 4;
  const incoming = transpose(chain.rates);
  const fates = new Uint8Array(chain.size);
  for (let i = 0; i < chain.size; i++) fates[i] = targets[i] ? THERE : avoid?.[i] ? NEVER : OPEN;
  spreadBack(incoming, fates, THERE, [OPEN, SURELY]);
  for (let i = 0; i < chain.size; i++) if (fates[i] === OPEN) fates[i] = NEVER;
  spreadBack(incoming, fates, NEVER, [SURELY, PERHAPS]);
  return fates;
}

/** Marks with 1 the states that have one of the given fates. */
export function having(fates: Uint8Array, first: number, second: number = first): Uint8Array {
  const marks = new Uint8Array(fates.length);
  for (let i = 0; i < fates.length; i++)
    marks[i] = fates[i] === first || fates[i] === second ? 1 : 0;
  return marks;
}

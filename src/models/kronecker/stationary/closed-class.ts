// Finds where a chain settles, from its graph, without storing the graph.
import {
  EARLIER,
  LATER,
  LINK_FIELDS,
  OFFSET,
  OTHER,
  OWN,
} from '../../../../assembly/portable/link-table';
import type { Run } from '../../../base/run';
import { vectors } from '../../../matrix/vector';
import type { Doubles, Ints } from '../../../runtime/arrays';
import type { KroneckerRates } from '../product/generator';
import { blockField, forEachInRow } from '../product/plan';
import type { EventRates } from '../product/rates';

const STATES_A_REPORT = 2 ** 20;

/**
 * marks ← for each state that the seeds lead to along `rates`, a positive number that grows as the
 * search goes on, and 0 for the others. `reverse` is the transpose. Returns how many were reached.
 */
function search(
  { space, size }: KroneckerRates,
  [rates, reverse]: readonly EventRates[],
  isSeed: (state: number) => boolean,
  marks: Ints,
  run: Run,
): number {
  const { plan } = rates.direct;
  const { blockCount, links } = plan;
  const offsetOf = (block: number): number => blockField(plan, block, OFFSET);
  /** The states whose transitions are yet to be followed: a linked list for each block. */
  const waiting = new Int32Array(blockCount).fill(-1);
  const next = space.rawInts(size);
  const missing = new Int32Array(blockCount).map(
    (_, block) => offsetOf(block + 1) - offsetOf(block),
  );
  const rows = new Int32Array(plan.longestBlock);
  let queue: number[] = [];
  let [reached, reported, target, base] = [0, 0, 0, 0];
  const mark = (column: number): void => {
    const state = base + column;
    if (marks[state] > 0) return;
    marks[state] = ++reached;
    missing[target]--;
    next[state] = waiting[target];
    waiting[target] = state;
  };
  const seed = (test: (state: number) => boolean): void => {
    for (target = 0; target < blockCount; target++) {
      base = offsetOf(target);
      for (let state = base, end = offsetOf(target + 1); state < end; state++)
        if (test(state)) mark(state - base);
      if (waiting[target] >= 0) queue.push(target);
    }
  };
  const visit = (block: number): void => {
    const [own, later] = [blockField(plan, block, OWN), blockField(plan, block, LATER)];
    let count = 0;
    for (base = offsetOf((target = block)); waiting[block] >= 0; count++) {
      rows[count] = waiting[block] - base;
      waiting[block] = next[waiting[block]];
      for (let link = own; link < later && missing[block] > 0; link++)
        forEachInRow(plan, link, rows[count], mark);
    }
    for (
      let link = blockField(plan, block, EARLIER);
      link < blockField(plan, block + 1, EARLIER);
      link++
    ) {
      target = links[link * LINK_FIELDS + OTHER];
      if (target === block || missing[target] === 0) continue;
      base = offsetOf(target);
      const isQueued = waiting[target] >= 0;
      for (let k = 0; k < count; k++) forEachInRow(plan, link, rows[k], mark);
      if (!isQueued && waiting[target] >= 0) queue.push(target);
    }
    if (reached > reported + STATES_A_REPORT) run.report('setup', 0, (reported = reached) / size);
  };

  marks.fill(0);
  for (seed(isSeed); queue.length > 0 && reached < size;) {
    const round = queue;
    queue = [];
    round.forEach(visit);
    if (queue.length > 0 || reverse.shuffles.length === 0) continue;
    // Terms that are too dense to list move the whole set at once.
    space.scope(() => {
      const [x, y] = vectors(space, size, 2);
      for (let i = 0; i < size; i++) x[i] = Math.sign(marks[i]);
      for (const shuffle of reverse.shuffles) shuffle.add(1, x, y);
      seed((state) => y[state] > 0);
    });
    run.report('setup', 0, reached / size);
  }
  return reached;
}

export interface Ending {
  /** A state of a closed class that the chain can end in, and the size of that class. */
  readonly state: number;
  readonly size: number;
  /** 1 in that class and 0 elsewhere, unless it holds every state. */
  readonly support?: Doubles;
  /** A state that the chain can be in, and that never leads to that class. */
  readonly stray?: number;
}

/** Where the chain ends from `initial`, or from anywhere. */
export function findEnding(
  generator: KroneckerRates,
  initial: Float64Array | undefined,
  run: Run,
): Ending {
  const { space, size, incoming, outgoing } = generator;
  const support = space.lazy(() => space.doubles(size));
  return space.scope(() => {
    const [ahead, behind] = [space.rawInts(size), space.rawInts(size)];
    const spread = (sides: EventRates[], isSeed: (state: number) => boolean, marks: Ints): number =>
      space.scope(() => search(generator, sides, isSeed, marks, run));
    let [state, reached, leading] = [0, 0, 0];
    // A state that this one leads to, and that does not lead back, is nearer to a closed class.
    for (let further = initial?.findIndex((p) => p > 0) ?? 0; further >= 0;) {
      state = further;
      reached = spread([outgoing, incoming], (each) => each === state, ahead);
      leading = spread([incoming, outgoing], (each) => each === state, behind);
      further = -1;
      for (let i = 0, latest = 0; leading < size && i < size; i++)
        if (behind[i] === 0 && ahead[i] > latest) latest = ahead[(further = i)];
      run.report('setup', 0, leading / size);
    }
    if (reached === size) return { state, size };
    const closed = support();
    for (let i = 0; i < size; i++) closed[i] = Math.sign(ahead[i]);
    if (initial && leading < size) spread([outgoing, incoming], (each) => initial[each] > 0, ahead);
    const stray = behind.findIndex((mark, i) => mark === 0 && (!initial || ahead[i] > 0));
    return { state, size: reached, support: closed, stray: stray < 0 ? undefined : stray };
  });
}

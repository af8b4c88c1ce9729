import { checkOptions } from '../../base/options';
import type { MatrixInput } from '../../matrix/input';
import { type KroneckerChain, kroneckerChain, type KroneckerEvent } from '../kronecker';
import { SIZE } from './build';
import { checkLimit, moves } from './moves';

export interface KanbanOptions {
  /** The tokens of each cell. The default is 2. */
  size?: number;
}

/** The parts in a cell that are at its machine, being sent back, and finished. */
type Cell = readonly [machine: number, back: number, finished: number];

const REDO = [0.36, 0.42, 0.39, 0.33];
const OK = [0.84, 0.98, 0.91, 0.77];

/**
 * The kanban line of Ciardo and Tilgner (1996): four cells, of which the middle two work in step.
 * Event 0 is the entry of a part, and the reward `tokens` counts the parts in each cell.
 */
export function kanban(options: KanbanOptions = {}): KroneckerChain {
  checkOptions('kanban', options, { size: SIZE });
  const { size: tokens = 2 } = options;
  checkLimit(tokens, 50);
  const cells: Cell[] = [];
  for (let parts = 0; parts <= tokens; parts++)
    for (let finished = 0; finished <= parts; finished++)
      for (let back = parts - finished; back >= 0; back--)
        cells.push([parts - finished - back, back, finished]);
  const index = new Map(cells.map((cell, i) => [cell.join(), i]));
  const change = (...by: Cell): MatrixInput =>
    moves(cells.length, (i) => index.get(cells[i].map((parts, k) => parts + by[k]).join()));
  const [enter, leave] = [change(1, 0, 0), change(0, 0, -1)];
  const events: KroneckerEvent[] = [
    { name: 'in', rate: 1, factors: { 0: enter } },
    { name: 'fork', rate: 0.4, factors: [leave, enter, enter, null] },
    { name: 'join', rate: 0.5, factors: [null, leave, leave, enter] },
    { name: 'out', rate: 0.9, factors: { 3: leave } },
    ...REDO.flatMap((redo, h) => [
      { name: `redo ${h + 1}`, rate: redo, factors: { [h]: change(-1, 1, 0) } },
      { name: `ok ${h + 1}`, rate: OK[h], factors: { [h]: change(-1, 0, 1) } },
      { name: `back ${h + 1}`, rate: 0.3, factors: { [h]: change(1, -1, 0) } },
    ]),
  ];
  const held = cells.map(([machine, back, finished]) => machine + back + finished);
  // The middle cells always hold equally many parts.
  const partitions = Array.from({ length: tokens + 1 }, (_, parts) => {
    const states = held.flatMap((each, i) => (each === parts ? i : []));
    return [null, states, states, null];
  });
  return kroneckerChain({
    sizes: REDO.map(() => cells.length),
    components: REDO.map((_, h) => `cell ${h + 1}`),
    events,
    partitions,
    initial: [0, 0, 0, 0],
    rewards: { tokens: REDO.map(() => held) },
  });
}

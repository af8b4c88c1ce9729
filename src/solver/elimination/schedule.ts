// Cuts an elimination into tasks that threads can share, and finds a place for each update.
import {
  BORDER_SIZE,
  CHILD,
  FIELDS,
  PIVOTS,
  SIBLING,
  UPDATE_START,
} from '../../../assembly/portable/front-table';
import { Allocator, type Block } from '../../runtime/allocator';
import { frontFlops, type EliminationPlan, type Structure, type FrontRange } from './plan';

/** A task of several fronts is at most this much work, which is a few milliseconds. */
const TASK_WORK = 4e7;
/** Assembling and storing one entry of a front takes as long as so many operations. */
const ENTRY_WORK = 30;

/** The parent of each front. That of a top front lies past the end. */
function findParents(table: Int32Array): Int32Array {
  const parent = new Int32Array(table.length / FIELDS).fill(table.length / FIELDS);
  for (let f = 0; f < parent.length; f++) {
    for (let c = table[f * FIELDS + CHILD]; c >= 0; c = table[c * FIELDS + SIBLING]) parent[c] = f;
  }
  return parent;
}

function sizeOf(table: Int32Array, f: number): number {
  return table[f * FIELDS + PIVOTS] + table[f * FIELDS + BORDER_SIZE];
}

function workOf(table: Int32Array, f: number): number {
  const size = sizeOf(table, f);
  return frontFlops(size, table[f * FIELDS + PIVOTS]) + ENTRY_WORK * size * size;
}

/** Small subtrees form the first wave. Every other front goes in the wave after its children. */
function findWaves(table: Int32Array, parent: Int32Array): FrontRange[][] {
  const fronts = parent.length;
  const subtree = new Float64Array(fronts + 1).fill(Infinity, fronts);
  for (let f = 0; f < fronts; f++) subtree[parent[f]] += subtree[f] += workOf(table, f);
  const wave = new Int32Array(fronts + 1).fill(1);
  const waves: FrontRange[][] = [[]];
  for (let f = 0, from = 0, widest = 0; f < fronts; f++) {
    widest = Math.max(widest, sizeOf(table, f));
    if (subtree[parent[f]] <= TASK_WORK) continue;
    const open = waves[0].at(-1);
    const to = f + 1;
    if (subtree[f] > TASK_WORK) {
      (waves[wave[f]] ??= []).push({ from, to, work: workOf(table, f), widest });
      wave[parent[f]] = Math.max(wave[parent[f]], wave[f] + 1);
    } else if (open?.to === from && open.work + subtree[f] <= TASK_WORK) {
      open.to = to;
      open.work += subtree[f];
      open.widest = Math.max(open.widest, widest);
    } else waves[0].push({ from, to, work: subtree[f], widest });
    [from, widest] = [to, 0];
  }
  return waves;
}

/** Fills in UPDATE_START. An update that is used within its own task stays on its thread's stack. */
export function schedule(structure: Structure): EliminationPlan {
  const { table } = structure;
  const parent = findParents(table);
  const waves = findWaves(table, parent);
  const shared = new Allocator();
  const blocks = new Map<number, Block>();
  let [updateEntries, stackEntries] = [0, 0];
  for (const tasks of waves) {
    const used: Block[] = [];
    for (const { from, to } of tasks) {
      for (let f = from, top = 0; f < to; f++) {
        for (let c = table[f * FIELDS + CHILD]; c >= 0; c = table[c * FIELDS + SIBLING]) {
          if (c < from) used.push(blocks.get(c) as Block);
          else top = Math.min(top, ~table[c * FIELDS + UPDATE_START]);
        }
        const entries = table[f * FIELDS + BORDER_SIZE] * table[f * FIELDS + BORDER_SIZE];
        if (parent[f] < to) {
          table[f * FIELDS + UPDATE_START] = ~top;
          stackEntries = Math.max(stackEntries, (top += entries));
        } else {
          const block = shared.take(8 * entries);
          blocks.set(f, block);
          table[f * FIELDS + UPDATE_START] = block.start / 8;
        }
      }
    }
    updateEntries = Math.max(updateEntries, shared.top / 8);
    used.sort((a, b) => b.start - a.start).forEach((block) => shared.give(block));
  }
  return { ...structure, waves, updateEntries, stackEntries };
}

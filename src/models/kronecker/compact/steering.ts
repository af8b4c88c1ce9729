// A proof that a chain has one closed class, from the graphs of its components alone.
import { TripletList } from '../../../matrix/assemble';
import { strongComponents } from '../../../matrix/components';
import { forEachEntry } from '../model/factors';
import type { PlainTerm } from './separate';

/** The states of the graph's closed class, if it has only one. */
function onlyClosedClass(size: number, edges: TripletList): number[] | undefined {
  const graph = edges.toCsr(size);
  const { count, partOf } = strongComponents(graph);
  const open = new Set<number>();
  forEachEntry(graph, (i, j) => partOf[i] !== partOf[j] && open.add(partOf[i]));
  return open.size === count - 1
    ? Array.from(partOf.keys()).filter((i) => !open.has(partOf[i]))
    : undefined;
}

/**
 * True if the components of a whole product can be put in an order in which each can be steered
 * from any state into one class. Its moves may use and disturb those before it, and must leave
 * the others where they are. Steering them from last to first then leads every state to the same one.
 */
export function canBeSteered(sizes: readonly number[], terms: readonly PlainTerm[]): boolean {
  const classes = new Map<number, number[]>();
  for (let before = -1; classes.size > before;) {
    before = classes.size;
    sizes.forEach((size, h) => {
      if (classes.has(h)) return;
      const edges = new TripletList();
      for (const { factors } of terms) {
        const own = factors.find(([g]) => g === h);
        const isAvailable = ([
          g,
          { rows, loops, rowSums },
        ]: PlainTerm['factors'][number]): boolean =>
          g === h ||
          loops === rows ||
          (classes.get(g)?.some((state) => rowSums[state] > 0) ?? false);
        if (own && factors.every(isAvailable)) forEachEntry(own[1], (i, j) => edges.add(i, j, 1));
      }
      const closed = onlyClosedClass(size, edges);
      if (closed) classes.set(h, closed);
    });
  }
  return classes.size === sizes.length;
}

import {
  BORDER_SIZE,
  CHILD,
  FIELDS,
  PIVOTS,
  SIBLING,
} from '../../../assembly/portable/front-table';
import { identityOrder } from '../../matrix/vector';
import { storedEntries } from '../../runtime/front-sizes';

/** The symbolic side of an elimination. assembly/portable/front-table.ts describes the table. */
export interface Structure {
  /** The states in elimination order. The last, the root, is never eliminated. */
  readonly order: Int32Array;
  readonly table: Int32Array;
  readonly borders: Int32Array;
  /** The entries in each of the two factors. */
  readonly entries: number;
  /** The most states in one front. */
  readonly widest: number;
  /** Multiplications and additions. */
  readonly flops: number;
}

/** The fronts `from` to `to`, which one call of a kernel can eliminate. */
export interface FrontRange {
  from: number;
  to: number;
  /** Its time, in operations. */
  work: number;
  widest: number;
}

/** A structure, and the order of its work. */
export interface EliminationPlan extends Structure {
  /** The tasks of one wave need only those of earlier waves. */
  readonly waves: readonly (readonly FrontRange[])[];
  /** The room for updates that pass between tasks, and for those within one. */
  readonly updateEntries: number;
  readonly stackEntries: number;
}

/** The operations that eliminate `pivots` states from a front of `size`. */
export function frontFlops(size: number, pivots: number): number {
  const rest = size - pivots;
  return (2 / 3) * (size * size * size - rest * rest * rest);
}

/** One front that holds the whole chain. */
export function densePlan(size: number, root: number): EliminationPlan {
  const order = identityOrder(new Int32Array(size));
  order.copyWithin(root, root + 1)[size - 1] = root;
  const table = new Int32Array(FIELDS);
  table[PIVOTS] = size - 1;
  table[BORDER_SIZE] = 1;
  table[CHILD] = table[SIBLING] = -1;
  const flops = frontFlops(size, size - 1);
  return {
    order,
    table,
    borders: Int32Array.of(size - 1),
    entries: storedEntries(size - 1, 1),
    widest: size,
    flops,
    waves: [[{ from: 0, to: 1, work: flops, widest: size }]],
    updateEntries: 1,
    stackEntries: 0,
  };
}

/**
 * What is kept of the two factors. The lower alone gives the stationary vector, and short ones make
 * a preconditioner. Either takes half the memory.
 */
export type Keeping = 'both' | 'lower' | 'short';

/** The memory that carrying out a plan takes. */
export function planBytes(plan: EliminationPlan, keeping: Keeping = 'both'): number {
  const { order, table, borders, entries, updateEntries, widest } = plan;
  const doubles =
    (keeping === 'both' ? 2 : 1) * entries + updateEntries + (widest + 70) ** 2 + 3 * order.length;
  return 8 * doubles + 4 * (3 * order.length + table.length + borders.length);
}

import { BORDER_SIZE, FIELDS, PIVOTS } from '../../assembly/portable/front-table';

/** The side of the dense square for front `f`: its states, padded to whole tiles. */
export function frontWidth(table: Int32Array, f: number): number {
  return (table[f * FIELDS + PIVOTS] + table[f * FIELDS + BORDER_SIZE] + 3) & ~3;
}

/** The entries that a front adds to each factor. */
export function storedEntries(pivots: number, borderSize: number): number {
  return pivots * borderSize + (pivots * (pivots - 1)) / 2;
}

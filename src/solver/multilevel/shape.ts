/** The size of a hierarchy. */
export interface HierarchySize {
  levels: number;
  /** The entries of all levels, diagonals included, over those of the finest. */
  operatorComplexity: number;
}

export function shapeOf(entries: readonly number[]): HierarchySize {
  return {
    levels: entries.length,
    operatorComplexity: entries.reduce((a, b) => a + b) / entries[0],
  };
}

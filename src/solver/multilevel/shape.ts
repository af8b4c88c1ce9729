/** The size of a hierarchy. */
export interface Shape {
  levels: number;
  /** The entries of all levels, diagonals included, over those of the finest. */
  operatorComplexity: number;
}

export function shapeOf(entries: readonly number[]): Shape {
  return {
    levels: entries.length,
    operatorComplexity: entries.reduce((a, b) => a + b) / entries[0],
  };
}

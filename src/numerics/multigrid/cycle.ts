/** How often a cycle visits each coarser level: once, twice, or twice with a V-cycle second. */
export type CycleShape = 'V' | 'W' | 'F';

export const CYCLE_SHAPES: readonly CycleShape[] = ['V', 'W', 'F'];

/** One level of a hierarchy, with the problem that it is to improve. */
export interface CycleLevel {
  readonly isCoarsest: boolean;
  /** The coarsest level needs only this. */
  solveDirectly?(): void;
  /** Smooths, lets `visit` improve the coarse problem, applies the result, and smooths again. */
  correct?(visit: (coarse: CycleLevel) => void): void;
}

/** One multilevel cycle. */
export function cycle(level: CycleLevel, shape: CycleShape): void {
  if (level.isCoarsest) return level.solveDirectly?.();
  level.correct?.((coarse) => {
    cycle(coarse, shape);
    if (shape !== 'V' && !coarse.isCoarsest) cycle(coarse, shape === 'F' ? 'V' : 'W');
  });
}

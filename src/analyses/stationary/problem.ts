import type { Run } from '../../base/run';
import type { Plan } from '../../solver/elimination/plan';
import type { Rates } from '../../solver/operators/rates';
import type { StoredRates } from '../../solver/operators/stored';
import type { NamedMethod, StationaryOptions, Tuning } from './options';

/** An irreducible chain of two or more states, and what is asked of it. */
export interface Goal<Name extends string = string> {
  readonly generator: Rates;
  readonly tolerance: number;
  /** If given, the residual is to fall to this share of the first, whatever the bound is then. */
  readonly reduction?: number;
  /** Weights to start from, not all zero. */
  readonly guess: Float64Array | undefined;
  /** True if another method follows, so that a stall should be given up early. */
  readonly impatient: boolean;
  readonly run: Run<Name>;
}

/** The same, for a chain whose transitions are stored. */
export interface Problem extends Goal<NamedMethod> {
  readonly generator: StoredRates;
  readonly options: StationaryOptions;
  /** An order of elimination, if one has been found already. */
  readonly plan?: Plan;
  /** True if the method is worth going on with only while it finds the chain easy. */
  readonly hasty?: boolean;
}

/** The same, before a method has been picked. */
export type Task = Omit<Problem, 'run' | 'impatient'>;

/** A probability vector, and what is known of its quality. */
export interface Estimate {
  /** Non-negative, with sum 1. */
  distribution: Float64Array;
  /** A proven upper bound on the 1-norm distance from the true vector. */
  errorBound: number;
  /** ‖xQ‖₁, or ‖xP − x‖₁. A small residual does not imply a small error. */
  residual: number;
}

/** What a method found, whether or not it is good enough. */
export interface Solution<Name extends string = NamedMethod> extends Estimate {
  method: Name;
  iterations: number;
  /** The residual at each check, relative to the first. */
  history: number[];
  /** Those of a multilevel method. */
  levels?: number;
  operatorComplexity?: number;
  /** Why this method ran. */
  reason?: string;
  /** Why the tolerance was missed, as a predicate: "stalled after 12 iterations". */
  failure?: string;
}

/** A row of the table of methods. */
export interface Method {
  summary: string;
  /** The tuning options that it reads. */
  tuning: readonly (keyof Tuning)[];
  /** True if the states may be renumbered for it. */
  anyOrder?: boolean;
  solve(problem: Problem): Solution;
}

export function solutionOf<Name extends string>(
  method: Name,
  { distribution, errorBound, residual }: Estimate,
  iterations: number = 0,
  history: number[] = [],
): Solution<Name> {
  return { distribution, errorBound, residual, method, iterations, history };
}

// What a user writes.
import type { State } from '../../../chain/chain';
import type { MatrixInput } from '../../../matrix/input';

/**
 * Something for each component: a list in their order, or an object whose keys are their names or
 * indices. A component that an object leaves out counts as `null`.
 */
export type PerComponent<T> = readonly (T | null)[] | { readonly [component: string]: T | null };

/** A kind of transition. It is local if it has one factor, and synchronising if it has several. */
export interface KroneckerEvent {
  /** For messages. */
  name?: string;
  /** A number, or a function of the states of the components in `reads`, before the event. */
  rate: number | ((states: number[]) => number);
  /** The components whose states `rate` receives, in this order. The default is all of them. */
  reads?: readonly (number | string)[];
  /** Entry (i, j) weights the component's move from i to j. `null` is an identity. */
  factors: PerComponent<MatrixInput>;
}

export interface KroneckerModel {
  /** How many states each component has. The last component's index varies fastest. */
  sizes: ArrayLike<number>;
  events: readonly KroneckerEvent[];
  /** A name for each component. */
  components?: readonly string[];
  /** The names of each component's states. */
  states?: PerComponent<readonly string[]>;
  /**
   * The reachable states, as disjoint products that no event leaves. Each lists some states of
   * every component, and `null` is all of them. The default is the one product of all states.
   */
  partitions?: readonly PerComponent<ArrayLike<State>>[];
  /** The state in which each component starts. */
  initial?: PerComponent<State>;
  /** Named rewards, each with a value for every state of the components that earn it. */
  rewards?: Readonly<Record<string, PerComponent<ArrayLike<number>>>>;
}

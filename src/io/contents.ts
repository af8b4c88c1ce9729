import type { Orientation } from '../chain/build';
import type { ChainType } from '../chain/chain';
import type { Reward } from '../chain/details';
import type { Csr } from '../matrix/csr';
import type { Format } from './source';
import type { Scanner } from './text/scanner';

/** What a reader found in a file, before it is taken as a chain. */
export interface Contents {
  format: Format;
  matrix: Csr;
  /** The type, if the file states it. */
  type?: ChainType;
  /** The side that holds the from-states, if the format says. */
  orientation?: Orientation;
  states?: readonly string[];
  /** Weights, in any scale. */
  initial?: Float64Array;
  labels?: Map<string, number[]>;
  rewards?: Reward[];
  /** The number that the file gives to its first state. */
  base: 0 | 1;
  /** The line on which each row starts, or 0 if it has none. */
  lines?: Int32Array;
  /** The states for which the file has no row, and those for which it has no column. */
  unlisted?: Record<Orientation, number[]>;
  /** A sentence on another way to read the file, if its shape allows one. */
  doubt?: string;
  /** Where further sections begin. */
  sections?: Scanner;
}

// The entries of a Kronecker product, listed one by one, in twice the precision.
import { productError, sumError } from '../../../../assembly/portable/exact';
import { identityMatrix } from '../model/factors';
import type { Factor } from '../model/model';

export class Entries {
  length = 0;
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly high: Float64Array;
  readonly low: Float64Array;

  constructor(capacity: number) {
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.high = new Float64Array(capacity);
    this.low = new Float64Array(capacity);
  }

  /** Adds an entry whose value is `factor` times entry k of `source`. */
  add(row: number, column: number, source: Entries, k: number, factor: number): void {
    const product = source.high[k] * factor;
    const rest = productError(source.high[k], factor, product) + source.low[k] * factor;
    this.row[this.length] = row;
    this.column[this.length] = column;
    this.high[this.length] = product + rest;
    this.low[this.length++] = sumError(product, rest, product + rest);
  }
}

/** The product of the factors from `first` to `end`. `sizes` are their numbers of rows. */
export function enumerate(
  factors: readonly (Factor | null)[],
  sizes: readonly number[],
  first: number,
  end: number,
): Entries {
  let product = new Entries(1);
  product.length = product.high[0] = 1;
  for (let h = first; h < end; h++) {
    const { rows, width, starts, columns, values } = factors[h] ?? identityMatrix(sizes[h]);
    const next = new Entries(product.length * starts[rows]);
    for (let e = 0; e < product.length; e++) {
      const row = product.row[e] * rows;
      const column = product.column[e] * width;
      for (let i = 0, k = 0; i < rows; i++)
        for (; k < starts[i + 1]; k++)
          next.add(row + i, column + columns[k], product, e, values[k]);
    }
    product = next;
  }
  return product;
}

/** Σ strides[h]·(state of h), for the state with this index among the components `first` to `end`. */
export function placeIn(
  strides: readonly number[],
  sizes: readonly number[],
  first: number,
  end: number,
  index: number,
): number {
  let place = 0;
  for (let h = end - 1, rest = index; h >= first; h--) {
    place += strides[h] * (rest % sizes[h]);
    rest = (rest / sizes[h]) | 0;
  }
  return place;
}

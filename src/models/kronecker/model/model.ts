// A generator in Kronecker form: block (p, w) is Σ rate·⊗ factors, and the diagonal is implied.
import { type Csr, entryCount } from '../../../matrix/csr';

/** One component's part in a term. Equal factors are one object, and an identity is `null`. */
export interface Factor extends Csr {
  readonly id: number;
  readonly rowSums: Float64Array;
  /** How many of its entries lie on the diagonal. */
  readonly loops: number;
}

/** A functional rate: a value for each combination of states of the components in `reads`. */
export interface Table {
  /** In increasing order. The last varies fastest. */
  readonly reads: readonly number[];
  readonly values: Float64Array;
}

/** A product of states, numbered from `offset`. */
export interface Part {
  readonly offset: number;
  readonly size: number;
  readonly sizes: readonly number[];
}

/** What one event does from one part to another. */
export interface Term {
  readonly event: number;
  readonly from: number;
  readonly to: number;
  readonly rate: number;
  readonly factors: readonly (Factor | null)[];
  readonly table?: Table;
  /** Where its aggregation vector starts, which has one more factor for each state of `from`. */
  readonly scale?: number;
}

export interface Model {
  readonly size: number;
  readonly parts: readonly Part[];
  readonly terms: readonly Term[];
}

export function productOf(
  sizes: readonly number[],
  from: number = 0,
  to: number = sizes.length,
): number {
  let product = 1;
  for (let h = from; h < to; h++) product *= sizes[h];
  return product;
}

/** Parts of these shapes, one after the other. */
export function layOut(shapes: readonly (readonly number[])[]): Pick<Model, 'size' | 'parts'> {
  let size = 0;
  const parts = shapes.map((sizes) => {
    const part = { offset: size, size: productOf(sizes), sizes };
    size += part.size;
    return part;
  });
  return { size, parts };
}

/** How far the index into a table moves with each component's state. */
export function tableStrides({ reads }: Table, sizes: readonly number[]): number[] {
  const strides = sizes.map(() => 0);
  for (let k = reads.length - 1, stride = 1; k >= 0; stride *= sizes[reads[k--]])
    strides[reads[k]] = stride;
  return strides;
}

/** The entries of the Kronecker product of the factors from `first` to `end`. */
export function entriesOf(
  { factors }: Term,
  sizes: readonly number[],
  first: number = 0,
  end: number = sizes.length,
): number {
  let entries = 1;
  for (let h = first; h < end; h++) {
    const factor = factors[h];
    entries *= factor ? entryCount(factor) : sizes[h];
  }
  return entries;
}

/** True if the factor leaves its component where it is. */
export function isDiagonal(factor: Factor | null): boolean {
  return !factor || factor.loops === entryCount(factor);
}

/** The components that a term moves or depends on. */
export function involved({ factors, table }: Term): number[] {
  return factors.flatMap((factor, h) => (factor || table?.reads.includes(h) ? h : []));
}

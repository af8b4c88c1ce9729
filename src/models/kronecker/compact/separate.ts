// A compact vector can be multiplied only by plain Kronecker products, so functional rates become sums.
import { InputError } from '../../../base/errors';
import { count } from '../../../base/phrases';
import type { Csr } from '../../../matrix/csr';
import { Catalogue } from '../model/catalogue';
import { type Factors, identityMatrix, mapEntries } from '../model/factors';
import type { Factor, Term } from '../model/model';
import type { CheckedModel } from '../model/read';

const MOST_PRODUCTS = 1000;

/** A term with a constant rate, which lists only the factors that are not identities. */
export interface PlainTerm {
  readonly from: number;
  readonly to: number;
  readonly rate: number;
  readonly factors: readonly (readonly [component: number, factor: Factor])[];
}

/** Terms with constant rates that add up to this one. States with equal rates share a term. */
export function separate(
  model: CheckedModel,
  { event, from, to, rate, factors, table }: Term,
  maker: Factors,
): PlainTerm[] {
  const { sizes } = model.parts[from];
  const found: PlainTerm[] = [];
  const reads = table?.reads ?? [];
  const descend = (depth: number, values: Float64Array, own: readonly (Factor | null)[]): void => {
    if (values.every((value) => value === values[0])) {
      if (values[0] > 0)
        found.push({
          from,
          to,
          rate: rate * values[0],
          factors: own.flatMap((factor, h) => (factor ? [[h, factor] as const] : [])),
        });
      if (found.length <= MOST_PRODUCTS) return;
      const problem = `The rate of ${model.events[event]} is a sum of more than ${count(MOST_PRODUCTS)} Kronecker products.`;
      throw new InputError(
        'TOO_LARGE',
        problem,
        'Write it as a few events with constant rates, or use `stationary`.',
      );
    }
    const h = reads[depth];
    const weighted = (weight: (row: number) => number): (Factor | null)[] => {
      const matrix: Csr = own[h] ?? identityMatrix(sizes[h]);
      return own.with(h, maker.of(mapEntries(matrix, (i, _, value) => value * weight(i))));
    };
    if (depth === reads.length - 1)
      return descend(
        depth + 1,
        Float64Array.of(1),
        weighted((i) => values[i]),
      );
    const length = values.length / sizes[h];
    const slices = new Catalogue<Float64Array>();
    const sliceOf = Array.from({ length: sizes[h] }, (_, i) => {
      const slice = values.subarray(i * length, (i + 1) * length);
      return slices.find([slice], () => slice);
    });
    for (const slice of slices.items)
      descend(
        depth + 1,
        slice,
        weighted((i) => (sliceOf[i] === slice ? 1 : 0)),
      );
  };
  descend(0, table?.values ?? Float64Array.of(1), factors);
  return found.filter((term) => term.factors.every(([, { values }]) => values.length > 0));
}

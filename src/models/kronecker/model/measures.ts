// What a distribution says about single components and events.
import { involved, type Part, productOf, type Table, tableStrides, type Term } from './model';
import type { CheckedModel } from './read';

export interface Measures {
  /** For each component, the probability of each of its states. */
  marginals: Float64Array[];
  /** For each event, how often it happens in a unit of time. */
  throughputs: Float64Array;
  /** The mean of each reward of the model. */
  rewards: Record<string, { total: number; byComponent: Float64Array }>;
}

/**
 * Σ x·table·∏ weights over a part, for each state of component `kept`. With `kept` −1 there is one
 * sum. A missing weight is 1.
 */
export function contract(
  x: Float64Array,
  { offset, size, sizes }: Part,
  kept: number,
  weights: readonly (Float64Array | undefined)[] = [],
  table?: Table,
): Float64Array {
  const sums = new Float64Array(kept < 0 ? 1 : sizes[kept]);
  const strides = table && tableStrides(table, sizes);
  let last = sizes.length - 1;
  while (last > 0 && last !== kept && !weights[last] && !strides?.[last]) last--;
  const run = productOf(sizes, last + 1);
  const descend = (
    h: number,
    first: number,
    length: number,
    weight: number,
    entry: number,
    slot: number,
  ): void => {
    const step = length / sizes[h];
    const own = weights[h];
    const stride = strides ? strides[h] : 0;
    for (let i = 0; i < sizes[h]; i++, first += step, entry += stride) {
      const product = own ? weight * own[i] : weight;
      if (product === 0) continue;
      if (h < last) {
        descend(h + 1, first, step, product, entry, h === kept ? i : slot);
        continue;
      }
      let sum = 0;
      for (let k = first; k < first + run; k++) sum += x[k];
      sums[h === kept ? i : slot] += sum * (table ? product * table.values[entry] : product);
    }
  };
  descend(0, offset, size, 1, 0, 0);
  return sums;
}

/** For each component, the sum of x over the states of a part in which it has each of its own. */
export function partMarginals(x: Float64Array, { offset, size, sizes }: Part): Float64Array[] {
  let rest = x.subarray(offset, offset + size);
  return sizes.map((states) => {
    const length = rest.length / states;
    const marginal = new Float64Array(states);
    const next = new Float64Array(length);
    for (let i = 0, k = 0; i < states; i++) {
      let sum = 0;
      for (let j = 0; j < length; j++, k++) {
        sum += rest[k];
        next[j] += rest[k];
      }
      marginal[i] = sum;
    }
    rest = next;
    return marginal;
  });
}

/** Adds up the marginals of the parts. */
export function mergeMarginals(
  { layout }: CheckedModel,
  ofParts: readonly Float64Array[][],
): Float64Array[] {
  return layout.components.sizes.map((size, h) => {
    const marginal = new Float64Array(size);
    layout.subsets.forEach((subsets, p) =>
      subsets[h].states.forEach((state, i) => (marginal[state] += ofParts[p][h][i])),
    );
    return marginal;
  });
}

export function marginalsOf(model: CheckedModel, x: Float64Array): Float64Array[] {
  return mergeMarginals(
    model,
    model.parts.map((part) => partMarginals(x, part)),
  );
}

/** The measures, given the marginals of each part and the flow through a term of several components. */
export function measuresFrom(
  model: CheckedModel,
  ofParts: readonly Float64Array[][],
  flowOf: (term: Term) => number,
): Measures {
  const marginals = mergeMarginals(model, ofParts);
  const throughputs = new Float64Array(model.events.length);
  for (const term of model.terms) {
    const { event, from, rate, factors, table } = term;
    const [h = 0, ...others] = involved(term);
    const weight = (i: number): number =>
      rate * (factors[h]?.rowSums[i] ?? 1) * (table?.values[table.reads.length * i] ?? 1);
    throughputs[event] +=
      others.length > 0
        ? flowOf(term)
        : ofParts[from][h].reduce((sum, p, i) => sum + p * weight(i), 0);
  }
  const rewards = Array.from(model.rewards, ([name, values]) => {
    const byComponent = Float64Array.from(values, (own, h) =>
      own ? own.reduce((sum, value, i) => sum + value * marginals[h][i], 0) : 0,
    );
    return [name, { total: byComponent.reduce((a, b) => a + b), byComponent }] as const;
  });
  return { marginals, throughputs, rewards: Object.fromEntries(rewards) };
}

export function measuresOf(model: CheckedModel, x: Float64Array): Measures {
  const { parts } = model;
  return measuresFrom(
    model,
    parts.map((part) => partMarginals(x, part)),
    ({ from, rate, factors, table }) =>
      rate *
      contract(
        x,
        parts[from],
        -1,
        factors.map((factor) => factor?.rowSums),
        table,
      )[0],
  );
}

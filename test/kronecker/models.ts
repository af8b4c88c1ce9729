// Random Kronecker models, and their generators worked out state by state.
import fc from 'fast-check';
import { ctmc, stationary } from '../../src';
import { seededRandom } from '../../src/base/random';
import { modelOf } from '../../src/models/kronecker/chain';
import { KroneckerRates } from '../../src/models/kronecker/product/generator';
import { withWorkspace } from '../../src/runtime/workspace';
import { square } from '../support/chains';

export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const step = (n, by) => square(n, (i, j) => Number(j === i + by));

/** The states of a model in their order, each as the states of its components. */
export function statesOf({ sizes, partitions = [sizes.map(() => null)] }) {
  return partitions.flatMap((subsets) =>
    subsets.reduce(
      (heads, subset, h) =>
        heads.flatMap((head) => (subset ?? range(sizes[h])).map((s) => [...head, s])),
      [[]],
    ),
  );
}

/** The rate of one event between two states, from the definition. */
export function rateOf({ rate, reads, factors }, from, to) {
  const weight = factors.reduce(
    (p, F, h) => p * (F ? F[from[h]][to[h]] : Number(from[h] === to[h])),
    1,
  );
  if (weight === 0 || typeof rate === 'number') return weight && weight * rate;
  return weight * rate(reads ? reads.map((h) => from[h]) : from);
}

export function ratesOf(model) {
  const states = statesOf(model);
  return square(states.length, (i, j) =>
    i === j ? 0 : model.events.reduce((sum, event) => sum + rateOf(event, states[i], states[j]), 0),
  );
}

export const truthOf = (model, options = {}) =>
  stationary(ctmc(ratesOf(model)), { method: 'gth', ...options });

/** An irreducible model. A `rectangular` one lacks the states in which the first two components are both last. */
export function randomModel(
  seed,
  { rectangular = false, functional = false, sizes = undefined } = {},
) {
  const random = seededRandom(seed);
  const below = (n) => Math.floor(n * random());
  sizes ??= range(2 + below(3)).map(() => 2 + below(3));
  const sparse = (n, density) => square(n, () => (random() < density ? 0.2 + random() : 0));
  const only = (h, factor) => sizes.map((_, g) => (g === h ? factor : null));
  let events = sizes.flatMap((n, h) =>
    [1, -1].map((by) => ({ rate: 0.3 + random(), factors: only(h, step(n, by)) })),
  );
  for (let k = 1 + below(4); k > 0; k--) {
    const event = {
      rate: 0.2 + random(),
      factors: sizes.map((n) => (random() < 0.4 ? null : sparse(n, 0.4))),
    };
    if (functional) {
      const weights = sizes.map(() => 1 + below(3));
      event.reads =
        k % 2
          ? range(sizes.length)
              .filter(() => random() < 0.6)
              .reverse()
          : undefined;
      event.rate = (states) =>
        (states.reduce((sum, state, i) => sum + weights[i] * state, 1) % 4) / 3;
    }
    events.push(event);
  }
  if (!rectangular) return { sizes, events };

  // Each event is cut in two, so that it never leads into the corner.
  const [a, b] = sizes;
  const into = (F, n, keep) => square(n, (i, j) => (keep(j) ? (F ? F[i][j] : Number(i === j)) : 0));
  events = events.flatMap(({ factors: [F, G, ...rest], ...event }) => [
    { ...event, factors: [into(F, a, (j) => j < a - 1), G, ...rest] },
    { ...event, factors: [into(F, a, (j) => j === a - 1), into(G, b, (j) => j < b - 1), ...rest] },
  ]);
  const rest = sizes.slice(2).map(() => null);
  const partitions = [
    [[a - 1], range(b - 1), ...rest],
    [range(a - 1), [b - 1], ...rest],
    [range(a - 1), range(b - 1), ...rest],
  ];
  return { sizes, events, partitions };
}

export const arbitraryModel = fc
  .tuple(fc.nat(), fc.boolean(), fc.boolean())
  .map(([seed, rectangular, functional]) => randomModel(seed, { rectangular, functional }));

/** Runs `work` on the generator of a chain, with blocks at `level`. */
export function withGenerator(
  chain,
  work,
  { backend = undefined, level = undefined, threads = 1 } = {},
) {
  const model = modelOf(chain);
  return withWorkspace(
    backend,
    (space) => work(new KroneckerRates(space, model, level), space, model),
    threads,
  );
}

/** What `write` leaves in a new vector. */
export function written(space, size, write) {
  const out = space.doubles(size);
  write(out);
  return Array.from(out);
}

export const largestGap = (x, y) => Math.max(...Array.from(x, (each, i) => Math.abs(each - y[i])));

/** Two dense events on three components, which only the shuffle algorithm does cheaply. */
export function denseModel() {
  const random = seededRandom(5);
  const sizes = [9, 7, 6];
  const dense = (n, empty) =>
    square(n, (i, j) => (i === empty || j === empty + 1 ? 0 : 0.1 + random()));
  return {
    sizes,
    events: [
      { rate: 0.3, factors: sizes.map((n) => dense(n, -5)) },
      { rate: 0.7, factors: sizes.map((n, h) => dense(n, h)) },
    ],
  };
}

import { type Chain, ctmc, dtmc } from '../src';
import { seededRandom } from '../src/base/random';
import { TripletList } from '../src/matrix/assemble';
import { identityOrder } from '../src/matrix/vector';
import * as gallery from '../src/models/gallery';

const side = (states: number): number => Math.round(Math.sqrt(states));
const tokens = (states: number): number => Math.floor(Math.cbrt(3 * states) - 1.5);

/** The eight benchmark chains, each with about so many states. */
export const CHAINS = {
  tandem: (states: number) => gallery.tandem({ size: side(states) }),
  lattice: (states: number) => gallery.lattice({ size: side(states) }),
  anisotropic: (states: number) => gallery.anisotropic({ size: side(states) }),
  reliability: (states: number) => gallery.reliability({ size: side(states) }),
  planar: (states: number) => gallery.planar({ size: states }),
  petri: (states: number) => gallery.petri({ size: tokens(states) }),
  tandem3: (states: number) => gallery.tandem3({ size: Math.round(Math.cbrt(states)) }),
  expander: (states: number) => gallery.expander({ size: states }),
} satisfies Record<string, (states: number) => Chain>;

/** The same eight with other rates, weights or seeds. */
export const OTHER_RATES: typeof CHAINS = {
  tandem: (states) => gallery.tandem({ size: side(states), rates: [9, 10, 12] }),
  lattice: (states) => gallery.anisotropic({ size: side(states), weight: 0.4 }),
  anisotropic: (states) => gallery.anisotropic({ size: side(states), weight: 1e-3 }),
  reliability: (states) => gallery.reliability({ size: side(states), rates: [1, 3, 5, 4] }),
  planar: (states) => gallery.planar({ size: states, seed: 2 }),
  petri: (states) => gallery.petri({ size: tokens(states), rates: [2, 4, 5, 6, 7] }),
  tandem3: (states) =>
    gallery.tandem3({ size: Math.round(Math.cbrt(states)), rates: [9, 12, 10, 11] }),
  expander: (states) => gallery.expander({ size: states, seed: 2 }),
};

/** The same chain with its states in a random order. */
export function shuffle(chain: Chain): Chain {
  const { indptr, indices, data } = chain.toMatrix();
  const random = seededRandom(7);
  const name = identityOrder(new Int32Array(chain.size));
  for (let i = chain.size - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [name[i], name[j]] = [name[j], name[i]];
  }
  const list = new TripletList(data.length);
  for (let i = 0; i < chain.size; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) list.add(name[i], name[indices[k]], data[k]);
  }
  const { starts, columns, values } = list.toCsr(chain.size);
  const matrix = {
    shape: [chain.size, chain.size],
    indptr: starts,
    indices: columns,
    data: values,
  };
  return chain.type === 'dtmc' ? dtmc(matrix) : ctmc(matrix);
}

/** The rows of a DTMC with every entry positive. */
export function denseRows(size: number): number[][] {
  const random = seededRandom(size);
  return Array.from({ length: size }, () => {
    const weights = Array.from({ length: size }, random);
    const total = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / total);
  });
}

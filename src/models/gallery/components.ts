// Systems of independent stiff components, modelled on the two of Suñé and Carrasco (2017). Their
// distribution at any time is the Kronecker product of those of the components.
import { checkOptions } from '../../base/options';
import { buildChain } from '../../chain/build';
import type { Chain } from '../../chain/chain';
import { emptyCsr } from '../../matrix/csr';
import { checkSize } from '../../matrix/limits';
import { SIZE } from './build';

export interface ComponentsOptions {
  /** The most states. The system has as many components as fit, and at least one. */
  size?: number;
}

/** The rates between the states of a component, which starts in state 0. */
export type Component = readonly (readonly number[])[];

/** Two quick stages of a start, two slow ones of a repair, and a sound state. Its eigenvalues are real. */
export const REPAIRABLE: Component = [
  [0, 0.5, 0.5, 1e-4, 1e-4],
  [5e-6, 0, 0.5, 1e-4, 1e-4],
  [1e-6, 1e-6, 0, 1e-4, 1e-4],
  [1e-6, 1e-6, 1e-6, 0, 1e-4],
  [1e-6, 1e-6, 1e-6, 1e-6, 0],
];

/** A sound state, two quick ones that handle a fault, and a slow ring that makes eigenvalues complex. */
export const CYCLING: Component = [
  [0, 2e-5, 1e-8, 0, 0, 0, 0, 0],
  [10, 0, 5, 1e-2, 0, 0, 0, 0],
  [0, 1e-2, 0, 1, 0, 0, 0, 0],
  [1e-8, 0, 0, 0, 1e-6, 0, 0, 0],
  [0, 0, 0, 0, 0, 1e-6, 0, 0],
  [0, 0, 0, 0, 0, 0, 1e-6, 0],
  [0, 0, 0, 0, 0, 0, 0, 1e-6],
  [0, 0, 0, 1e-6, 0, 0, 0, 0],
];

/** The CTMC of independent components, which starts in state 0. The last one's state varies fastest. */
export function independent(components: readonly Component[]): Chain {
  const size = components.reduce((product, { length }) => product * length, 1);
  const links = (rates: Component): number => rates.flat().filter((rate) => rate > 0).length;
  const entries = components.reduce((sum, rates) => sum + (size / rates.length) * links(rates), 0);
  checkSize('The model has', size, entries);
  const matrix = emptyCsr(size, size, entries);
  let slot = 0;
  // A row is sorted if each component's moves down come before those of the next, and up after.
  const addMoves = (state: number, c: number, block: number): void => {
    const stride = block / components[c].length;
    const own = Math.floor((state % block) / stride);
    const row = components[c][own];
    for (let to = 0; to < row.length; to++) {
      if (to === own && c + 1 < components.length) addMoves(state, c + 1, stride);
      if (row[to] === 0) continue;
      matrix.columns[slot] = state + (to - own) * stride;
      matrix.values[slot++] = row[to];
    }
  };
  for (let state = 0; state < size; state++) {
    addMoves(state, 0, size);
    matrix.starts[state + 1] = slot;
  }
  return buildChain(
    'ctmc',
    matrix,
    { initial: 0 },
    { source: String, target: String, advice: () => '' },
  );
}

function copies(caller: string, component: Component, options: ComponentsOptions): Chain {
  checkOptions(caller, options, { size: SIZE });
  const { size = component.length ** 3 } = options;
  const components = [component];
  while (component.length ** (components.length + 1) <= size) components.push(component);
  return independent(components);
}

/** Components of 5 states, with rates from 1e-6 to 0.5. The default is three, or 125 states. */
export function repairable(options: ComponentsOptions = {}): Chain {
  return copies('repairable', REPAIRABLE, options);
}

/** Components of 8 states, with rates from 1e-8 to 10. The default is three, or 512 states. */
export function cycling(options: ComponentsOptions = {}): Chain {
  return copies('cycling', CYCLING, options);
}

import { checkOptions, POSITIVE } from '../../base/options';
import type { Chain, ChainType } from '../../chain/chain';
import { generate, positives, SIZE } from './build';

/** The weights for a coordinate to rise from `n`, and to fall from it. */
type Axis = [up: (n: number) => number, down: (n: number) => number];

/** A chain on `size`² points. The point (a, b) is state a·`size` + b. */
function grid(type: ChainType, size: number, [upA, downA]: Axis, [upB, downB]: Axis): Chain {
  return generate(type, size * size, 4, (link) => {
    for (let a = 0, state = 0; a < size; a++) {
      for (let b = 0; b < size; b++, state++) {
        if (a > 0) link(state, state - size, downA(a));
        if (b > 0) link(state, state - 1, downB(b));
        if (b < size - 1) link(state, state + 1, upB(b));
        if (a < size - 1) link(state, state + size, upA(a));
      }
    }
  });
}

function even(weight: number): Axis {
  return [() => weight, () => weight];
}

export interface LatticeOptions {
  /** The points on each side. The default is 16. */
  size?: number;
}

/** The random walk on a square grid. */
export function lattice(options: LatticeOptions = {}): Chain {
  checkOptions('lattice', options, { size: SIZE });
  return grid('dtmc', options.size ?? 16, even(1), even(1));
}

export interface AnisotropicOptions extends LatticeOptions {
  /** The weight of the edges between rows, where those along a row weigh 1. The default is 1e-6. */
  weight?: number;
}

/** The random walk on a square grid whose edges are weak in one direction. */
export function anisotropic(options: AnisotropicOptions = {}): Chain {
  checkOptions('anisotropic', options, { size: SIZE, weight: POSITIVE });
  return grid('dtmc', options.size ?? 16, even(options.weight ?? 1e-6), even(1));
}

export interface ReliabilityOptions {
  /** One more than the machines in each class. The default is 16. */
  size?: number;
  /** Failure and repair in the first class, then in the second: by default 0.2, 0.5, 30 and 60. */
  rates?: readonly number[];
}

/** Two classes of machines that fail and are repaired. A state counts those that work in each. */
export function reliability(options: ReliabilityOptions = {}): Chain {
  checkOptions('reliability', options, { size: SIZE, rates: positives(4) });
  const { size = 16, rates = [0.2, 0.5, 30, 60] } = options;
  const machines = (failure: number, repair: number): Axis => [
    (working) => repair * (size - 1 - working),
    (working) => failure * working,
  ];
  return grid('ctmc', size, machines(rates[0], rates[1]), machines(rates[2], rates[3]));
}

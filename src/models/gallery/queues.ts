import { checkOptions, POSITIVE } from '../../base/options';
import type { Chain } from '../../chain/chain';
import { generate, positives, SIZE } from './build';

export interface BirthDeathOptions {
  /** The number of states. The default is 100. */
  size?: number;
  /** The rate from each state to the next. The default is 1. */
  up?: number;
  /** The rate from each state to the one before. The default is 2. */
  down?: number;
}

/** A birth–death CTMC with constant rates: the M/M/1 queue with room for `size` − 1. */
export function birthDeath(options: BirthDeathOptions = {}): Chain {
  checkOptions('birthDeath', options, { size: SIZE, up: POSITIVE, down: POSITIVE });
  const { size = 100, up = 1, down = 2 } = options;
  return generate('ctmc', size, 2, (link) => {
    for (let i = 1; i < size; i++) {
      link(i - 1, i, up);
      link(i, i - 1, down);
    }
  });
}

export interface TandemOptions {
  /** The lengths that each queue can have, from 0 to `size` − 1. The default is 16. */
  size?: number;
  /** The arrival rate, then the service rate of each queue. */
  rates?: readonly number[];
}

/** Queues in series, where a full queue blocks the one before. The last length varies fastest. */
function series(size: number, rates: readonly number[]): Chain {
  const queues = rates.length - 1;
  const strides = Array.from({ length: queues }, (_, q) => size ** (queues - 1 - q));
  return generate('ctmc', size ** queues, rates.length, (link) => {
    for (let state = 0; state < size ** queues; state++) {
      const length = (q: number): number => Math.floor(state / strides[q]) % size;
      for (let q = 0; q <= queues; q++) {
        if ((q > 0 && length(q - 1) === 0) || (q < queues && length(q) === size - 1)) continue;
        link(state, state - (q > 0 ? strides[q - 1] : 0) + (q < queues ? strides[q] : 0), rates[q]);
      }
    }
  });
}

/** Two queues in series, with `size`² states. The default rates are 10, 11 and 10. */
export function tandem(options: TandemOptions = {}): Chain {
  checkOptions('tandem', options, { size: SIZE, rates: positives(3) });
  return series(options.size ?? 16, options.rates ?? [10, 11, 10]);
}

/** Three queues in series, with `size`³ states. The default rates are 10, 11, 10.5 and 10. */
export function tandem3(options: TandemOptions = {}): Chain {
  checkOptions('tandem3', options, { size: SIZE, rates: positives(4) });
  return series(options.size ?? 16, options.rates ?? [10, 11, 10.5, 10]);
}

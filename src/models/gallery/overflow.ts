import { checkOptions, integerFrom } from '../../base/options';
import { type KroneckerChain, kroneckerChain, type KroneckerEvent } from '../kronecker';
import { SIZE } from './build';
import { checkLimit, guard, moves } from './moves';

export interface OverflowOptions {
  /** The lengths that each queue can have, from 0 to `size` − 1. The default is 8. */
  size?: number;
  /** The default is 3. */
  queues?: number;
}

/**
 * An overflow network with `size`^`queues` states. Queue h has arrivals at the rate 1.2·0.9ʰ and
 * service at the rate 1. A customer who finds it full joins the first later queue that has room.
 */
export function overflow(options: OverflowOptions = {}): KroneckerChain {
  checkOptions('overflow', options, {
    size: SIZE,
    queues: integerFrom(1, 50),
  });
  const { size = 8, queues = 3 } = options;
  checkLimit(size);
  const [join, leave] = [1, -1].map((step) => moves(size, (length) => length + step));
  const full = guard(size, (length) => length === size - 1);
  const all = Array.from({ length: queues }, (_, h) => h);
  const events = all.flatMap((h): KroneckerEvent[] => [
    { name: `service ${h}`, rate: 1, factors: { [h]: leave } },
    ...all.slice(h).map((last) => ({
      name: `arrival ${h} to ${last}`,
      rate: 1.2 * 0.9 ** h,
      factors: all.map((g) => (g === last ? join : g >= h && g < last ? full : null)),
    })),
  ]);
  const lengths = Array.from({ length: size }, (_, length) => length);
  return kroneckerChain({
    sizes: all.map(() => size),
    events,
    rewards: { customers: all.map(() => lengths) },
  });
}

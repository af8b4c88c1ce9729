import { checkOptions, integerFrom, numberWhere } from '../../base/options';
import { type KroneckerChain, kroneckerChain, type KroneckerEvent } from '../kronecker';
import { positives, SIZE } from './build';
import { checkLimit, guard, moves } from './moves';

export interface AvailabilityOptions {
  /** The states of each subsystem, which has `size` − 1 units. The default is 4. */
  size?: number;
  /** The default is 4. */
  subsystems?: number;
  /** The rate of the shocks that fail a unit in each of two neighbours. The default is 0.01. */
  coupling?: number;
}

/**
 * Subsystems in a row, with `size`^`subsystems` states. A subsystem's state is its failed units.
 * Each unit of subsystem h fails at the rate 0.1·(1 + h / `subsystems`) and is repaired at the rate 1.
 */
export function availability(options: AvailabilityOptions = {}): KroneckerChain {
  checkOptions('availability', options, {
    size: SIZE,
    subsystems: integerFrom(1, 1000),
    coupling: numberWhere((rate) => rate >= 0, 'a number that is not negative'),
  });
  const { size = 4, subsystems = 4, coupling = 0.01 } = options;
  checkLimit(size);
  const fail = moves(
    size,
    (failed) => failed + 1,
    (failed) => size - 1 - failed,
  );
  const repair = moves(
    size,
    (failed) => failed - 1,
    (failed) => failed,
  );
  const shock = moves(size, (failed) => failed + 1);
  const all = Array.from({ length: subsystems }, (_, h) => h);
  const events = all.flatMap((h): KroneckerEvent[] => [
    { name: `failure ${h}`, rate: 0.1 * (1 + h / subsystems), factors: { [h]: fail } },
    { name: `repair ${h}`, rate: 1, factors: { [h]: repair } },
    ...(h > 0
      ? [{ name: `shock ${h}`, rate: coupling, factors: { [h - 1]: shock, [h]: shock } }]
      : []),
  ]);
  const failed = Array.from({ length: size }, (_, units) => units);
  return kroneckerChain({
    sizes: all.map(() => size),
    events,
    rewards: { failed: all.map(() => failed) },
  });
}

export interface RedundancyOptions {
  /** The units in the first subsystem and in the third. The default is 2. */
  size?: number;
  /** The three failure rates, then the three repair rates. The default is 1, 2, 3, 2, 4 and 6. */
  rates?: readonly number[];
}

/**
 * Three subsystems, of which the second has one unit. Once all units of one have failed the system
 * is down, and nothing more fails. The default is Example 2 of Dayar (2018, chapter 6): 12 states.
 */
export function redundancy(options: RedundancyOptions = {}): KroneckerChain {
  checkOptions('redundancy', options, { size: SIZE, rates: positives(6) });
  const { size: units = 2, rates = [1, 2, 3, 2, 4, 6] } = options;
  checkLimit(units);
  const sizes = [units + 1, 2, units + 1];
  const up = Array.from({ length: units }, (_, failed) => failed);
  const working = sizes.map((size) => guard(size, (failed) => failed < size - 1));
  // The spare units of the first subsystem are cold, and those of the third are hot.
  const fail = sizes.map((size, h) =>
    moves(
      size,
      (failed) => failed + 1,
      (failed) => (h === 2 ? units - failed : 1),
    ),
  );
  return kroneckerChain({
    sizes,
    events: [
      ...sizes.map((_, h) => ({
        name: `failure ${h}`,
        rate: rates[h],
        factors: working.with(h, fail[h]),
      })),
      ...sizes.map((size, h) => ({
        name: `repair ${h}`,
        rate: rates[3 + h],
        factors: { [h]: moves(size, (failed) => failed - 1) },
      })),
    ],
    partitions: [
      [up, [0], up],
      [[units], [0], up],
      [up, [1], up],
      [up, [0], [units]],
    ],
  });
}

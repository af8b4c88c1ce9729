import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AbortError, ctmc, dtmc, fundamentals, groupInverse, stationary } from '../../src';
import { seededRandom } from '../../src/base/random';
import {
  arbitraryRates,
  BACKENDS,
  caught,
  denseOf,
  expectDistribution,
  expectRefusal,
  gap,
  holds,
  randomRates,
} from '../support/chains';
import { distance, exactStationary } from '../support/exact';
import { nearlyUncoupled } from '../support/published';
import { OZ, oz } from './cases';
import { largest, minus, unflatten } from './dense';

const misfit = (a, b) => largest(minus(unflatten(a), unflatten(b))) / largest(unflatten(b));

describe('updateRow', () => {
  it.each(BACKENDS)('agrees with solving afresh on %s, within a proven bound', (backend) => {
    holds(40, arbitraryRates(9, 6), fc.nat(), fc.constantFrom(1, 20), (start, seed, orders) => {
      let rows = start;
      const n = rows.length;
      const model = fundamentals(ctmc(rows), { backend });
      for (let step = 0; step < 4; step++) {
        const i = (seed + step * step) % n;
        const row = randomRates(n, 0.5, orders, seed + step)[i];
        const next = rows.with(i, row);
        try {
          model.updateRow(i, row);
          rows = next;
        } catch (error) {
          expect(error.code).toBe('SEVERAL_CLASSES');
          expect(caught(() => fundamentals(ctmc(next))).code).toBe('SEVERAL_CLASSES');
        }
        expectDistribution(model.distribution);
        expect(distance(model.distribution, exactStationary(rows))).toBeLessThanOrEqual(
          model.errorBound,
        );
        expect(model.errorBound).toBeLessThanOrEqual(1e-8);
        expect(misfit(model.groupInverse(), groupInverse(ctmc(rows)))).toBeLessThan(1e-9);
      }
    });
  });

  it('does not drift over 3,000 updates, which seldom start afresh', () => {
    const random = seededRandom(2);
    const weights = () => Array.from({ length: 20 }, () => random() ** 4);
    const model = fundamentals(dtmc(Array.from({ length: 20 }, weights), { normalize: true }));
    let fresh = 0;
    for (let step = 0; step < 3000; step++)
      fresh += model.updateRow(Math.floor(20 * random()), weights(), {
        normalize: true,
      }).recomputed;
    expect(fresh).toBeLessThan(5);
    expect(misfit(model.groupInverse(), groupInverse(model.chain()))).toBeLessThan(1e-12);
    expect(gap(model.distribution, stationary(model.chain()).distribution)).toBeLessThan(1e-13);
  });

  it('recovers every digit after passing through a nearly uncoupled chain', () => {
    const model = fundamentals(dtmc(nearlyUncoupled(0.1)));
    const before = model.groupInverse();
    for (const beta of [1e-14, 0.1])
      for (const i of [0, 5]) model.updateRow(i, nearlyUncoupled(beta)[i]);
    expect(misfit(model.groupInverse(), before)).toBeLessThan(1e-12);
  });

  it('refuses a bad row, and leaves the model as it was', () => {
    const model = fundamentals(oz());
    model.updateRow('snow', [0.5, 0, 0.5]);
    const state = () => [
      model.distribution.slice(),
      model.groupInverse(),
      model.chain().toMatrix(),
    ];
    const before = state();
    expectRefusal(
      () => model.updateRow('rain', [0.5, 0, 0.5]),
      'SEVERAL_CLASSES',
      /"rain" could no longer reach.*"nice"/,
    );
    expectRefusal(() => model.updateRow('nice', [0, 1, 0]), 'SEVERAL_CLASSES', /reducible/);
    expectRefusal(() => model.updateRow('nice', [1, 1, 0]), 'INVALID_MATRIX', /"nice" sums to 2/);
    expectRefusal(
      () => model.updateRow('nice', [-1, 1, 1]),
      'INVALID_MATRIX',
      /-1 in column "rain"/,
    );
    expectRefusal(() => model.updateRow('nice', [1, NaN, 0]), 'INVALID_OPTION', /row\[1\]/);
    expectRefusal(() => model.updateRow('nice', [1, 0]), 'INVALID_OPTION', /2 entries/);
    expectRefusal(() => model.updateRow('fog', [1, 0, 0]), 'UNKNOWN_STATE', /"fog"/);
    expect(state()).toEqual(before);
    model.updateRow('snow', OZ[2]);
    expect(gap(model.distribution, [0.4, 0.2, 0.4])).toBeLessThan(1e-15);
    expect(denseOf(model.chain())).toEqual(OZ);
    expect(model.chain().states).toEqual(oz().states);
  });

  it('keeps the old row when it is cancelled while it starts afresh', () => {
    const rows = nearlyUncoupled(1e-14);
    const model = fundamentals(dtmc(rows));
    const [law, before] = [model.distribution, model.groupInverse()];
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(caught(() => model.updateRow(0, nearlyUncoupled(0.1)[0], options))).toBeInstanceOf(
      AbortError,
    );
    expect([model.distribution, model.groupInverse(), denseOf(model.chain())]).toEqual([
      law,
      before,
      rows,
    ]);
  });

  it('takes a row of a generator with its diagonal', () => {
    const model = fundamentals(
      ctmc([
        [0, 1],
        [1, 0],
      ]),
    );
    model.updateRow(1, [3, -3]);
    expect(gap(model.distribution, [0.75, 0.25])).toBeLessThan(1e-15);
    expectRefusal(() => model.updateRow(1, [3, -2]), 'INVALID_MATRIX', /sums to 1, not 0/);
  });
});

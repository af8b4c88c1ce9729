// Example 2 of Dayar (2018), chapter 6, with the rates 1, 2, 3, 2, 4 and 6.
import { describe, expect, it } from 'vitest';
import { BLOCK_FIELDS, EARLIER, LINK_FIELDS, OTHER } from '../../assembly/portable/link-table';
import { redundancy } from '../../src/models/gallery';
import { modelOf } from '../../src/models/kronecker/chain';
import { forEachInRow, makePlan } from '../../src/models/kronecker/product/plan';
import { coarseModel } from '../../src/models/kronecker/stationary/coarse-model';
import { CoarseLevel } from '../../src/models/kronecker/stationary/level';
import { BACKENDS, denseOf } from '../support/chains';
import { vector } from '../support/matrices';
import { largestGap, range, withGenerator, written } from './models';

const chain = redundancy();
const SMOOTHED = [17, 20, 16, 19, 19, 7, 20, 8, 16, 4, 13, 9].map((n) => n / 168);

it('has the interaction matrix and the partitions of the chapter', () => {
  const { parts, terms } = modelOf(chain);
  const events = (p, w) =>
    terms
      .filter(({ from, to }) => from === p && to === w)
      .map(({ event }) => event + 1)
      .join('');
  expect(parts.map(({ size }) => size)).toEqual([4, 2, 4, 2]);
  expect(range(4).map((p) => range(4).map((w) => events(p, w)))).toEqual([
    ['1346', '1', '2', '3'],
    ['4', '6', '', ''],
    ['5', '', '46', ''],
    ['6', '', '', '4'],
  ]);
  expect(Math.min(...denseOf(chain).flat())).toBe(-14);
});

describe('the block partitionings of section 6.1', () => {
  /** The block orders at a level, and the rates that lie inside the diagonal blocks. */
  function blocksAt(level) {
    const plan = makePlan(modelOf(chain), level, true);
    const offset = (block) => plan.blocks[block * BLOCK_FIELDS];
    const orders = range(plan.blockCount).map((block) => offset(block + 1) - offset(block));
    const inside = [];
    orders.forEach((order, block) => {
      const [first, end] = [block, block + 1].map((b) => plan.blocks[b * BLOCK_FIELDS + EARLIER]);
      for (let link = first; link < end; link++) {
        if (plan.links[link * LINK_FIELDS + OTHER] !== block) continue;
        for (const i of range(order))
          forEachInRow(plan, link, i, (j, slot) =>
            inside.push(
              `${offset(block) + i}>${offset(block) + j}:${plan.weights[link] * plan.values[slot]}`,
            ),
          );
      }
    });
    return { orders, inside: inside.sort() };
  }

  it('have the orders that it lists', () => {
    expect(blocksAt(0).orders).toEqual([4, 2, 4, 2]);
    expect(blocksAt(1).orders).toEqual([2, 2, 2, 2, 2, 1, 1]);
    expect(blocksAt(3)).toEqual({ orders: new Array(12).fill(1), inside: [] });
  });

  it('leave only 2λ₃ and μ₃ in the diagonal blocks, at level 1 as at level 2', () => {
    expect(blocksAt(1).inside).toEqual([
      '0>1:6',
      '1>0:6',
      '2>3:6',
      '3>2:6',
      '5>4:6',
      '7>6:6',
      '9>8:6',
    ]);
    expect(blocksAt(2)).toEqual(blocksAt(1));
  });
});

describe.each(BACKENDS)('the multilevel cycle of section 6.3, on %s,', (backend) => {
  const aggregated = (work) =>
    withGenerator(
      chain,
      (generator, space, model) => {
        const level = new CoarseLevel(generator, 0, coarseModel(model, [0]));
        level.aggregate(vector(space, SMOOTHED));
        work(level, space);
      },
      { backend },
    );

  it('smooths the uniform vector by a power step with Γ = 14', () => {
    withGenerator(
      chain,
      ({ forward }, space) => {
        const image = written(space, 12, (y) =>
          forward.apply(vector(space, new Array(12).fill(1 / 12)), y),
        );
        expect(
          largestGap(
            image.map((each) => 1 / 12 - each / 14),
            SMOOTHED,
          ),
        ).toBeLessThan(1e-16);
      },
      { backend },
    );
  });

  it('aggregates it to seven states, and disaggregates it back', () => {
    aggregated((level, space) => {
      expect(
        largestGap(
          level.x,
          [33, 39, 19, 7, 36, 12, 22].map((n) => n / 168),
        ),
      ).toBeLessThan(1e-16);
      expect(
        largestGap(
          written(space, 12, (x) => level.prolong(level.x, x, true)),
          SMOOTHED,
        ),
      ).toBeLessThan(1e-16);
    });
  });

  it('stores the one aggregation vector that matters', () => {
    aggregated(({ model, scales }) => {
      const stored = model.terms.filter(({ scale }) => scale !== undefined);
      expect(stored.map(({ event, from, to }) => [from, to, event + 1])).toEqual([[0, 1, 1]]);
      expect(largestGap(scales, [16 / 33, 19 / 39])).toBeLessThan(2e-16);
    });
  });

  it('has the aggregated generator', () => {
    const expected = [
      [-280 / 33, 6, 16 / 33, 0, 2, 0, 0],
      [6, -448 / 39, 0, 19 / 39, 0, 2, 3],
      [2, 0, -2, 0, 0, 0, 0],
      [0, 2, 6, -8, 0, 0, 0],
      [4, 0, 0, 0, -4, 0, 0],
      [0, 4, 0, 0, 6, -10, 0],
      [0, 6, 0, 0, 0, 0, -6],
    ];
    aggregated(({ forward }, space) => {
      expected.forEach((row, i) => {
        const unit = vector(
          space,
          range(7).map((j) => -Number(i === j)),
        );
        expect(
          largestGap(
            written(space, 7, (y) => forward.apply(unit, y)),
            row,
          ),
        ).toBeLessThan(1e-14);
      });
    });
  });
});

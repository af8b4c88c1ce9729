import fc from 'fast-check';
import { expect, it } from 'vitest';
import { explore, stationary } from '../../src';
import { StateTable } from '../../src/chain/explore/state-table';
import { denseOf, expectRefusal, gap, holds } from '../support/chains';

it.each([
  ['integers', (n) => n, (n) => n],
  ['vectors', (n) => [n, -1000 * n, 2 ** 31 - 1 - n], ([n]) => n],
  ['strings', (n) => `n${n}`, (name) => Number(name.slice(1))],
  ['objects', (n) => (n % 2 ? { n, up: true } : { up: true, n }), ({ n }) => n],
  ['arrays that grow', (n) => new Array(n).fill(0), ({ length }) => length],
  ['integers and then fractions', (n) => (n < 20 ? n : n + 0.5), Math.floor],
])('finds the geometric law of a queue whose states are %s', (_, make, length) => {
  const { chain, stateAt, indexOf, values } = explore({
    type: 'ctmc',
    initial: make(0),
    *rule(state) {
      const n = length(state);
      if (n < 39) yield [make(n + 1), 1];
      yield [make(Math.max(n - 1, 0)), 2];
    },
    labels: { busy: (state) => length(state) > 37 },
  });
  const law = values((state) => 0.5 ** (length(state) + 1) / (1 - 0.5 ** 40));
  expect(gap(stationary(chain).distribution, law)).toBeLessThan(1e-14);
  expect([stateAt(33), indexOf(make(33)), indexOf(make(40))]).toEqual([make(33), 33, -1]);
  expect(chain.labels.get('busy')).toEqual([38, 39]);
  expect(new Set(chain.states).size).toBe(40);
});

it('adds up repeats, skips zero weights, and lets a dead end absorb', () => {
  const rule = (s) =>
    s === 'a'
      ? [
          ['b', 1],
          ['never', 0],
          ['a', 2],
          ['b', 1],
        ]
      : [];
  const { chain } = explore({ type: 'dtmc', initial: 'a', rule, normalize: true });
  expect(chain.states).toEqual(['a', 'b']);
  expect(denseOf(chain)).toEqual([
    [0.5, 0.5],
    [0, 1],
  ]);
});

it('is not misled by a rule that changes its argument and reuses it', () => {
  function* rule(state) {
    for (const k of [0, 1]) {
      state[k] ^= 1;
      yield [state, 1];
      state[k] ^= 1;
    }
  }
  expect(explore({ type: 'ctmc', initial: [0, 0], rule }).chain.transitions).toBe(8);
});

it('names many states without storing the names, and reports progress', () => {
  const reports = [];
  const { chain } = explore({
    type: 'ctmc',
    initial: [0, 0],
    rule: ([x, y]) => [
      [[(x + 1) % 150, y], 1],
      [[x, (y + 1) % 150], 1],
    ],
    onProgress: ({ iteration }) => reports.push(iteration),
  });
  const { states } = chain;
  expect([chain.size, states.length, states[2], states[22_500]]).toEqual([
    22_500,
    22_500,
    '[0,1]',
    undefined,
  ]);
  expect([states.indexOf('[149,149]'), states.includes('[150,0]'), states.includes('x')]).toEqual([
    22_499,
    false,
    false,
  ]);
  expect(JSON.parse(JSON.stringify(states))).toEqual([...states]);
  expect(reports).toHaveLength(5);
});

it('numbers and sorts keys as a Map and a sort do', () => {
  const word = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer());
  holds(30, fc.array(fc.tuple(word, word), { maxLength: 700, size: 'max' }), (keys) => {
    const [table, numbers] = [new StateTable(2), new Int32Array(keys.length)];
    table.addAll(Int32Array.from(keys.flat()), keys.length, numbers, 0);
    const texts = keys.map((key) => key.map((w) => (w >>> 0).toString(16).padStart(8, '0')).join());
    const distinct = [...new Set(texts)];
    expect(Array.from(numbers, (i) => distinct[i])).toEqual(texts);
    expect(Array.from(table.sortedOrder(), (i) => distinct[i])).toEqual(distinct.toSorted());
  });
});

const loop = [];
loop.push(loop);

it.each([
  [
    { rule: (n) => [[n + 1, 1]], maxStates: 50 },
    'TOO_LARGE',
    /More than 50 states .* such as 50.*`maxStates`/,
  ],
  [{ rule: () => undefined }, 'INVALID_MATRIX', /In the state 0, the rule gave undefined/],
  [{ rule: () => [1, 1] }, 'INVALID_MATRIX', /is 1 rather than a pair/],
  [{ rule: () => [[1, -2]] }, 'INVALID_MATRIX', /the weight -2/],
  [{ rule: () => [[1, NaN]] }, 'INVALID_MATRIX', /the weight NaN/],
  [{ rule: () => [[[1, NaN], 1]] }, 'INVALID_OPTION', /A state holds NaN/],
  [{ rule: () => [[new Map(), 1]] }, 'INVALID_OPTION', /an instance of Map/],
  [{ rule: () => [[loop, 1]] }, 'INVALID_OPTION', /or itself/],
  [{ rule: () => [[1, 0.7]], type: 'dtmc' }, 'INVALID_MATRIX', /state 0 sums to 0.7/],
  [{ rule: () => [], initial: undefined }, 'INVALID_OPTION', /A state is undefined/],
  [{ rule: () => [], normalize: true }, 'INVALID_OPTION', /cannot be rescaled/],
  [{}, 'INVALID_OPTION', /`rule` is undefined/],
])('refuses the bad rule %#', (options, code, message) =>
  expectRefusal(() => explore({ type: 'ctmc', initial: 0, ...options }), code, message),
);

it('can be cancelled', () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  expect(() =>
    explore({ type: 'ctmc', initial: 0, rule: (n) => [[n + 1, 1]], ...options }),
  ).toThrow(/cancelled/);
});

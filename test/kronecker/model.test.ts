import { expect, it } from 'vitest';
import { stationary } from '../../src';
import { availability } from '../../src/models/gallery';
import { kroneckerChain } from '../../src/models/kronecker';
import { denseOf, expectRefusal, holds } from '../support/chains';
import { arbitraryModel, rateOf, statesOf, step } from './models';

const [up, down] = [step(2, 1), step(2, -1)];
const named = {
  sizes: [2, 3],
  components: ['server', 'queue'],
  states: { server: ['up', 'down'] },
  events: [
    { name: 'fail', rate: 1, factors: { server: up } },
    { name: 'repair', rate: 2, factors: { server: down } },
    { name: 'arrive', rate: 3, factors: { queue: step(3, 1) } },
    {
      name: 'serve',
      rate: ([server]) => 4 * (1 - server),
      reads: ['server'],
      factors: { queue: step(3, -1) },
    },
  ],
};
const withEvent = (event) => ({
  ...named,
  events: [...named.events, { name: 'odd', rate: 1, ...event }],
});

it('numbers the states by partition, with the last component fastest', () => {
  holds(20, arbitraryModel, (model) => {
    const chain = kroneckerChain(model);
    const states = statesOf(model);
    expect(states.map((state) => chain.indexOf(state))).toEqual(states.map((_, i) => i));
    expect(states.map((_, i) => chain.statesAt(i))).toEqual(states);
  });
});

it('counts the transitions of each event, without self-loops', () => {
  holds(10, arbitraryModel, (model) => {
    const states = statesOf(model);
    const made = (event) =>
      states.flatMap((from) => states.filter((to) => to !== from && rateOf(event, from, to) > 0))
        .length;
    expect(kroneckerChain(model).transitions).toBe(
      model.events.reduce((sum, event) => sum + made(event), 0),
    );
  });
});

it('takes names for components and their states', () => {
  const chain = kroneckerChain(named);
  expect(chain.indexOf({ queue: 2, server: 'down' })).toBe(5);
  expect(denseOf(chain)[1]).toEqual([4, -8, 3, 0, 1, 0]);
  expect(denseOf(chain)[4]).toEqual([0, 2, 0, 0, -5, 3]);
});

it('takes a generator as the one factor of a local event', () => {
  const chain = kroneckerChain({
    sizes: [2],
    events: [
      {
        rate: 2,
        factors: [
          [
            [-1, 1],
            [3, -3],
          ],
        ],
      },
    ],
  });
  expect(denseOf(chain)).toEqual([
    [-2, 2],
    [6, -6],
  ]);
});

it('calls a rate only in reachable states where its factors allow the event', () => {
  const seen = [];
  const rate = (states) => (seen.push(states.join()), 1 / (states[0] + states[1]));
  kroneckerChain({
    sizes: [2, 2],
    events: [{ rate, factors: [down, up] }],
    partitions: [
      [[1], [0]],
      [[0], [1]],
    ],
  });
  expect(seen).toEqual(['1,0']);
});

it('is not changed by later changes to its input', () => {
  const model = structuredClone({ ...named, events: named.events.slice(0, 3) });
  const chain = kroneckerChain(model);
  const before = denseOf(chain);
  model.events[0].factors.server[0][1] = model.sizes[0] = 7;
  expect(denseOf(chain)).toEqual(before);
});

it('solves a chain of one state', () => {
  expect(
    stationary(kroneckerChain({ sizes: [1, 1], events: [] }), { method: 'sor' }).distribution,
  ).toEqual(Float64Array.of(1));
});

it.each([
  [
    withEvent({ factors: [up, up] }),
    'INVALID_MATRIX',
    /event 4 \("odd"\), the factor of component "queue" has 2 rows.*3 by 3/,
  ],
  [
    withEvent({
      factors: [
        [
          [0, -1],
          [0, 0],
        ],
        null,
      ],
    }),
    'INVALID_MATRIX',
    /"odd".*-1 in row 0, column 1.*negative/,
  ],
  [
    withEvent({
      factors: [
        [
          [-1, 1],
          [0, 0],
        ],
        step(3, 1),
      ],
    }),
    'INVALID_MATRIX',
    /"odd".*Give the rates alone/,
  ],
  [
    withEvent({
      factors: [
        [
          [0, NaN],
          [0, 0],
        ],
        null,
      ],
    }),
    'INVALID_MATRIX',
    /"odd".*"server".*NaN/,
  ],
  [
    withEvent({ rate: -1, factors: [up, null] }),
    'INVALID_MATRIX',
    /rate of event 4 \("odd"\) is -1/,
  ],
  [withEvent({ rate: undefined, factors: [up, null] }), 'INVALID_MATRIX', /"odd"\) is undefined/],
  [
    withEvent({ rate: ([, n]) => 1 - n, factors: [up, null] }),
    'INVALID_MATRIX',
    /"odd"\) is -1 for the states \[0, 2\]/,
  ],
  [withEvent({ rate: 1e-200, factors: [up, null] }), 'INVALID_MATRIX', /"odd".*outside 1e-140/],
  [withEvent({ factors: [up] }), 'INVALID_OPTION', /`factors` of event 4 \("odd"\) has 1 entries/],
  [
    withEvent({ factors: { disk: up } }),
    'INVALID_OPTION',
    /"odd"\) names "disk".*"server", "queue"/,
  ],
  [withEvent({ factors: { server: up, 0: up } }), 'INVALID_OPTION', /"server" twice/],
  [
    withEvent({ factors: [up, null], reads: [0] }),
    'INVALID_OPTION',
    /no effect on a constant rate/,
  ],
  [withEvent({ factor: [] }), 'INVALID_OPTION', /Event 4 has no option "factor"/],
  [
    { ...named, partitions: [{ queue: [0, 1] }] },
    'INVALID_OPTION',
    /partition 0, event 2 \("arrive"\) leads to states that are in no partition/,
  ],
  [
    { ...named, partitions: [{ queue: [0, 1] }, { queue: [1, 2] }] },
    'INVALID_OPTION',
    /Partitions 0 and 1 both hold the state \("\w+", 1\)/,
  ],
  [{ ...named, partitions: [{}, {}] }, 'INVALID_OPTION', /Partitions 0 and 1 both hold/],
  [{ ...named, partitions: [{ queue: [] }] }, 'INVALID_OPTION', /"queue" is empty/],
  [
    { ...named, partitions: [{ server: ['broken'] }] },
    'UNKNOWN_STATE',
    /partitions\[0\].*"broken"/,
  ],
  [{ ...named, initial: ['up', 3] }, 'UNKNOWN_STATE', /`initial`.*"queue" is 3/],
  [
    { ...named, rewards: { cost: { queue: [1, 2] } } },
    'INVALID_OPTION',
    /"cost" of component "queue" is not a list of 3/,
  ],
  [{ ...named, components: ['a', 'a'] }, 'INVALID_OPTION', /repeats "a"/],
  [{ sizes: [2, 0], events: [] }, 'INVALID_OPTION', /`sizes\[1\]` is 0/],
  [{ sizes: [2] }, 'INVALID_OPTION', /`events` is undefined/],
  [undefined, 'INVALID_OPTION', /model is undefined/],
  [
    { sizes: [1e3, 1e3, 1e3], events: [{ rate: () => 1, factors: {} }] },
    'TOO_LARGE',
    /event 0 depends on 1,000,000,000.*`reads`/,
  ],
])('refuses bad model %#', (model, code, message) => {
  expectRefusal(() => kroneckerChain(model), code, message);
});

it('refuses to number more states than a double can', () => {
  expectRefusal(
    () => availability({ size: 10, subsystems: 20 }).statesAt(0),
    'TOO_LARGE',
    /1.00e\+20 states/,
  );
});

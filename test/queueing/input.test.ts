import { expect, it } from 'vitest';
import { blockingNetwork, productNetwork } from '../../bench/queueing-models';
import { solveNetwork } from '../../src/models/queueing';
import { caught, expectRefusal } from '../support/chains';
import { ring } from './explicit';

const base = {
  population: 3,
  routing: ring(3),
  stations: [{ rate: 1 }, { rate: 2, name: 'disk' }, { rate: 3 }],
};
const withStation = (station) => ({ ...base, stations: base.stations.with(1, station) });

it.each([
  [{ rate: 0 }, /^Station 1: `rate` is 0/],
  [{ rate: NaN, name: 'disk' }, /^Station 1 \("disk"\): `rate` is NaN/],
  [null, /^Station 1: It is null/],
  [{}, /no service time/],
  [{ rate: 1, mean: 1 }, /both `rate` and `mean`/],
  [{ rate: 1, variance: 1 }, /`variance` beside `rate`/],
  [{ rate: 1, buffer: 2 }, /no option "buffer"/],
  [{ rate: 1, capacity: 0 }, /`capacity` is 0/],
  [{ rate: 1, servers: 1.5 }, /`servers` is 1.5/],
  [{ mean: 1, variance: -1 }, /`variance` is -1/],
  [{ erlang: 3 }, /`phases` is undefined/],
  [{ coxian: { rates: [1, 2], continuation: [0.5, 0] } }, /`continuation` has 2 entries/],
  [
    { hyperexponential: { rates: [1, 2], probabilities: [0.5, 0.6] } },
    /`probabilities` sums to 1.1/,
  ],
  [
    {
      phaseType: {
        initial: [1, 0],
        generator: [
          [-1, 2],
          [0, -1],
        ],
      },
    },
    /Row 0 of `generator` sums to 1/,
  ],
  [
    {
      phaseType: {
        initial: [1, 0],
        generator: [
          [-1, 1],
          [1, -1],
        ],
      },
    },
    /never ends from phase 0/,
  ],
])('names the station in %j', (station, message) =>
  expectRefusal(() => solveNetwork(withStation(station)), 'INVALID_OPTION', message),
);

it.each([
  [ring(2), /2×2, but there are 3 stations/],
  [
    [
      [0, 1, 0],
      [0, 0, 0.9],
      [1, 0, 0],
    ],
    /Station 1 \("disk"\) has a row of `routing` that sums to 0.9/,
  ],
  [
    [
      [0, 1, 0],
      [-1, 0, 2],
      [1, 0, 0],
    ],
    /Station 1 .* sends the share -1/,
  ],
  [
    [
      [0, 1, 0],
      [1, 0, 0],
      [1, 0, 0],
    ],
    /Station 2 cannot be reached/,
  ],
  [
    [
      [0, 1, 0],
      [0, 0, 1],
      [0, 1, 0],
    ],
    /Station 1 .* never leads back/,
  ],
  [undefined, /^`routing`: The matrix is undefined/],
])('refuses the routing %j', (routing, message) =>
  expectRefusal(() => solveNetwork({ ...base, routing }), 'INVALID_MATRIX', message),
);

it('refuses more customers than places, and other bad networks', () => {
  const stations = [1, 3, 1].map((capacity) => ({ rate: 1, capacity }));
  expectRefusal(
    () => solveNetwork({ ...base, stations, population: 6 }),
    'INVALID_OPTION',
    /6 customers.* 5 places. Station 1/,
  );
  expectRefusal(
    () => solveNetwork({ ...base, population: 2.5 }),
    'INVALID_OPTION',
    /`population` is 2.5/,
  );
  expectRefusal(
    () => solveNetwork({ ...base, stations: [] }),
    'INVALID_OPTION',
    /`stations` lists nothing/,
  );
  expectRefusal(() => solveNetwork(undefined), 'INVALID_OPTION', /The network is undefined/);
});

it('refuses a method that does not apply', () => {
  const solve = (station, method) => () => solveNetwork(withStation(station), { method });
  expectRefusal(
    solve({ mean: 1, variance: 2 }, 'mva'),
    'INVALID_OPTION',
    /Station 1 has a queue, and service that is not exponential/,
  );
  expectRefusal(solve({ rate: 1, capacity: 1 }, 'mva'), 'INVALID_OPTION', /Station 1 can be full/);
  expectRefusal(solve({ rate: 1, capacity: 1 }, 'convolution'), 'INVALID_OPTION', /not reversible/);
  expectRefusal(solve({ rate: 1 }, 'exact'), 'INVALID_OPTION', /`method` is "exact"/);
});

it('refuses what is too large before building it', () => {
  expectRefusal(() => solveNetwork({ ...base, population: 1e9 }), 'TOO_LARGE', /limits are/);
  expectRefusal(
    () => solveNetwork(withStation({ mean: 1, variance: 0 })),
    'TOO_LARGE',
    /Station 1: .* phases/,
  );
  const large = {
    population: 200,
    routing: ring(40),
    stations: Array(40).fill({ mean: 1, variance: 2, capacity: 10 }),
  };
  for (const method of ['kronecker', 'sparse', 'marie', 'yao-buzacott'])
    expectRefusal(() => solveNetwork(large, { method }), 'TOO_LARGE', /over 1,000,000,000 states/);
});

it.each(['convolution', 'mva', 'kronecker', 'sparse', 'marie', 'yao-buzacott', 'mvablo'])(
  '%s reports progress, can be cancelled, and leaves its input alone',
  (method) => {
    const network = ['convolution', 'mva'].includes(method)
      ? productNetwork(4, 9, (i) => i + 1)
      : blockingNetwork(1, 2, 4, 5);
    const before = structuredClone(network);
    const heard = [];
    solveNetwork(network, { method, onProgress: (progress) => heard.push(progress) });
    expect(heard.length).toBeGreaterThan(0);
    expect(
      heard.filter((each) => each.method !== method || !(each.fraction >= 0 && each.fraction <= 1)),
    ).toEqual([]);
    expect(network).toEqual(before);
    const controller = new AbortController();
    const options = { method, signal: controller.signal, onProgress: () => controller.abort() };
    expect(caught(() => solveNetwork(network, options)).code).toBe('ABORTED');
  },
);

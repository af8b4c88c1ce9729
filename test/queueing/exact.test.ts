import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { productNetwork } from '../../bench/queueing-models';
import { solveNetwork } from '../../src/models/queueing';
import { BACKENDS, holds } from '../support/chains';
import { relativeError } from '../support/exact';
import { difference, explicit, ring, smallNetwork } from './explicit';

const PRODUCT = ['convolution', 'mva'];
const total = (list) => list.reduce((a, b) => a + b);

function agreesWithExplicit(runs, kind, methods) {
  holds(runs, fc.nat(), (seed) => {
    const network = smallNetwork(seed, kind);
    const expected = explicit(network);
    for (const method of methods) {
      const found = solveNetwork(network, { method });
      expect(difference(found, expected), method).toBeLessThan(1e-11);
      expect(found.exact).toBe(true);
    }
  });
}

describe('against the explicit chain', () => {
  it('convolution and mva solve exponential queues, and delays of any law', () =>
    agreesWithExplicit(20, { delays: true }, PRODUCT));

  it('convolution and mva solve several servers', () => agreesWithExplicit(20, {}, PRODUCT));

  it('convolution solves blocking when the routing is reversible', () =>
    agreesWithExplicit(60, { blocking: true, reversible: true, delays: true }, ['convolution']));

  it('both forms of the chain solve phases, several servers and blocking', () =>
    agreesWithExplicit(40, { phases: true, blocking: true }, ['kronecker', 'sparse', 'auto']));
});

describe.each(PRODUCT)('%s', (method) => {
  it('spreads customers evenly over a balanced ring of 100 stations', () => {
    const stations = Array(100).fill({ rate: 1e-3 });
    const found = solveNetwork({ population: 10_000, routing: ring(100), stations }, { method });
    expect(relativeError(found.queueLength, Array(100).fill(100))).toBeLessThan(1e-11);
    expect(relativeError(found.utilization, Array(100).fill(10_000 / 10_099))).toBeLessThan(1e-11);
  });

  it('gives the Erlang loss formula for 2,000 machines and one repairer', () => {
    let idle = 1;
    for (let k = 1; k <= 2000; k++) idle = (1990 * idle) / (k + 1990 * idle);
    const stations = [{ mean: 1990, servers: Infinity }, { rate: 1 }];
    const { utilization } = solveNetwork(
      { population: 2000, routing: ring(2), stations },
      { method },
    );
    expect(relativeError(utilization, [1990 * (1 - idle), 1 - idle])).toBeLessThan(1e-12);
  });

  it('keeps its digits with 1,500 servers, whose probability of being empty underflows', () => {
    // The single server is always busy, so the other is M/M/1500 with so light a load that nobody waits.
    const stations = [{ mean: 1000, servers: 1500 }, { rate: 1 }];
    const { queueLength } = solveNetwork(
      { population: 4000, routing: ring(2), stations },
      { method },
    );
    expect(relativeError(queueLength, [1000, 3000])).toBeLessThan(1e-12);
  });

  it('takes rates that are 1e60 apart', () => {
    const stations = [{ rate: 1e-30 }, { rate: 1e30, servers: 2 }, { rate: 1 }];
    const found = solveNetwork({ population: 50, routing: ring(3), stations }, { method });
    expect(relativeError(found.queueLength, [50, 1e-60, 1e-30])).toBeLessThan(1e-12);
    expect(relativeError(found.responseTime, [5e31, 1e-30, 1])).toBeLessThan(1e-12);
  });
});

it.each(BACKENDS)(
  'convolution on %s agrees with mva on a large network of every kind of station',
  (backend) => {
    const network = productNetwork(30, 2000, (i) => (i % 10 === 0 ? Infinity : 1 + (i % 8)));
    const [a, b] = PRODUCT.map((method) => solveNetwork(network, { method, backend }));
    expect(relativeError(a.queueLength, b.queueLength)).toBeLessThan(1e-11);
    expect(relativeError(a.throughput, b.throughput)).toBeLessThan(1e-11);
    expect(total(a.queueLength)).toBeCloseTo(2000, 8);
  },
);

it('convolution finds rare lengths with a small relative error', () => {
  const { marginals } = solveNetwork({
    population: 200,
    routing: ring(2),
    stations: [{ rate: 2 }, { rate: 1 }],
  });
  expect(
    relativeError(
      marginals[0],
      marginals[0].map((_, n) => 2 ** -(n + 1)),
    ),
  ).toBeLessThan(1e-12);
});

it('the Kronecker iteration agrees with the stored chain', () => {
  const stations = [1, 2, 3, 1.5].map((mean, i) => ({
    erlang: { phases: 3, mean },
    capacity: 3 + i,
  }));
  const network = { population: 8, routing: ring(4), stations };
  const found = solveNetwork(network, { method: 'kronecker' });
  expect(found).toMatchObject({ method: 'kronecker', exact: true });
  expect(found.iterations).toBeGreaterThan(0);
  expect(difference(found, solveNetwork(network, { method: 'sparse' }))).toBeLessThan(1e-9);
});

describe('service times', () => {
  const beside = (station) => ({
    population: 4,
    routing: ring(2),
    stations: [station, { rate: 0.7 }],
  });

  it.each([
    [{ mean: 2 }, [1], [[-0.5]]],
    [
      { erlang: { phases: 2, mean: 1 } },
      [1, 0],
      [
        [-2, 2],
        [0, -2],
      ],
    ],
    [
      { mean: 1, variance: 0.5 },
      [1, 0],
      [
        [-2, 2],
        [0, -2],
      ],
    ],
    [
      { hypoexponential: { rates: [1, 3] } },
      [1, 0],
      [
        [-1, 1],
        [0, -3],
      ],
    ],
    [
      { hyperexponential: { rates: [1, 3], probabilities: [0.25, 0.75] } },
      [0.25, 0.75],
      [
        [-1, 0],
        [0, -3],
      ],
    ],
    [
      { coxian: { rates: [4, 1], continuation: [0.25] } },
      [1, 0],
      [
        [-4, 1],
        [0, -1],
      ],
    ],
  ])('reads %j', (station, initial, generator) => {
    const expected = explicit(beside({ phaseType: { initial, generator } }));
    expect(difference(solveNetwork(beside(station)), expected)).toBeLessThan(1e-13);
  });

  it.each([0.11, 0.3, 0.75, 1, 1.01, 5])(
    'fits a mean of 2 with a variance of %d times its square',
    (spread) => {
      // The other station is never empty, so this one is M/G/1 at load 0.2 (Pollaczek and Khinchine).
      const stations = [{ mean: 2, variance: 4 * spread }, { rate: 0.1 }];
      const { queueLength, utilization } = solveNetwork({
        population: 120,
        routing: ring(2),
        stations,
      });
      expect(utilization[0]).toBeCloseTo(0.2, 12);
      expect(queueLength[0]).toBeCloseTo(0.2 + (0.04 * (1 + spread)) / 1.6, 12);
    },
  );
});

it.each(['auto', 'mva', 'marie', 'mvablo'])(
  '%s leaves a network without customers idle',
  (method) => {
    const found = solveNetwork(
      { population: 0, routing: ring(2), stations: [{ rate: 1 }, { mean: 1, variance: 3 }] },
      { method },
    );
    for (const name of ['throughput', 'queueLength', 'utilization', 'responseTime'])
      expect(Array.from(found[name])).toEqual([0, 0]);
  },
);

// Closed queueing networks: the time of the exact methods, and the errors of the approximations.
import { type NetworkMethod, solveNetwork } from '../src/models/queueing';
import { digits, median, printTable } from './measure';
import { blockingNetwork, productNetwork, relativeGap } from './queueing-models';

const SERVERS: Record<string, (i: number) => number> = {
  'One server each': () => 1,
  '1 to 8 servers': (i) => 1 + (i % 8),
  'Every tenth a delay, the rest 1 to 8': (i) => (i % 10 === 0 ? Infinity : 1 + (i % 8)),
};

function* productRows(): Iterable<string[]> {
  for (const [name, servers] of Object.entries(SERVERS)) {
    const network = productNetwork(100, 10_000, servers);
    const methods = ['convolution', 'mva'] as const;
    const [a, b] = methods.map((method) => solveNetwork(network, { method }).queueLength);
    const gap = Math.max(...a.map((length, i) => Math.abs(length / b[i] - 1)));
    const times = methods.map((method) =>
      digits(median(() => solveNetwork(network, { method }), 3, 0)),
    );
    yield [name, ...times, gap.toExponential(0)];
  }
}

function* chainRows(): Iterable<string[]> {
  for (const [stations, phases, population] of [
    [6, 2, 12],
    [5, 4, 10],
    [4, 8, 10],
  ]) {
    const network = blockingNetwork(1, 4, stations, population);
    network.stations = network.stations.map(({ capacity }, i) => ({
      erlang: { phases, mean: 1 + i },
      capacity,
    }));
    const times = (['sparse', 'kronecker'] as const).map((method) =>
      digits(median(() => solveNetwork(network, { method }), 1, 0)),
    );
    const states = /has ([\d,]+) states/.exec(solveNetwork(network).reason)?.[1] ?? '';
    yield [`${stations} stations, ${phases} phases, ${population} customers`, states, ...times];
  }
}

export function queueing(): void {
  const header = ['Stations', 'convolution', 'mva', 'Largest relative gap in a length'];
  printTable('100 stations and 10,000 customers, in ms', header, productRows());
  printTable('Exact chains, in ms', ['Network', 'States', 'sparse', 'kronecker'], chainRows());
}

const APPROXIMATIONS: NetworkMethod[] = ['marie', 'yao-buzacott', 'mvablo'];
const NETWORKS = 12;

function* errorRows(imbalance: number): Iterable<(string | number)[]> {
  const errors: number[][] = [];
  for (let seed = 1; errors.length < NETWORKS; seed++) {
    const network = blockingNetwork(seed, imbalance);
    const found = APPROXIMATIONS.map((method) => solveNetwork(network, { method }));
    // Where Marie's method finds one subnetwork only, it is exact, and there is nothing to compare.
    if (found[0].exact) continue;
    const exact = solveNetwork(network, { method: 'kronecker' });
    const row = (['utilization', 'queueLength'] as const).flatMap((name) =>
      found.map((each) => relativeGap(each[name], exact[name])),
    );
    errors.push(row);
    yield [seed, ...row.map((error) => error.toExponential(1))];
  }
  const sorted = errors[0].map((_, k) => errors.map((row) => row[k]).sort((a, b) => a - b));
  yield [
    'Median',
    ...sorted.map((list) => ((list[NETWORKS / 2 - 1] + list[NETWORKS / 2]) / 2).toExponential(1)),
  ];
  yield ['Worst', ...sorted.map((list) => list[NETWORKS - 1].toExponential(1))];
}

export function approximations(): void {
  const header = [
    'Seed',
    ...['U', 'L'].flatMap((measure) => APPROXIMATIONS.map((method) => `${measure}, ${method}`)),
  ];
  for (const imbalance of [20, 1])
    printTable(
      `Relative errors, with demands ${imbalance} times apart`,
      header,
      errorRows(imbalance),
    );
}

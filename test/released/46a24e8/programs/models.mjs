import { stationary, transient } from 'ergodic';
import { birthDeath } from 'ergodic/gallery';
import { compactStationary, kroneckerChain } from 'ergodic/kronecker';
import { check, evaluate, readModel } from 'ergodic/prism';
import { solvePopulation, solveQbd } from 'ergodic/qbd';
import { solveNetwork } from 'ergodic/queueing';
import { close } from './close.mjs';

const flip = { shape: [2, 2], data: [0, 1, 3, 0] };
const pair = kroneckerChain({
  sizes: [2, 2],
  events: [
    { rate: 1, factors: [flip, null] },
    { rate: 2, factors: [null, flip] },
  ],
});
const law = [9 / 16, 3 / 16, 3 / 16, 1 / 16];
const cycles = { cycle: 'W', order: 'fixed', smoother: 'jor', sweeps: 2, relaxation: 0.8 };
for (const options of [
  ...'auto gth power gauss-seidel cgs bicg qmr decomposition'
    .split(' ')
    .map((method) => ({ method })),
  ...['jor', 'sor'].map((method) => ({ method, relaxation: 0.8 })),
  ...['block-jor', 'block-sor'].map((method) => ({ method, relaxation: 0.8, level: 1 })),
  ...['none', 'diagonal'].map((preconditioner) => ({ method: 'bicgstab', preconditioner })),
  ...['sor', 'ssor'].map((preconditioner) => ({
    method: 'gmres',
    preconditioner,
    relaxation: 0.9,
  })),
  ...['block-jor', 'block-sor'].map((preconditioner) => ({
    method: 'gmres',
    preconditioner,
    level: 1,
  })),
  { method: 'gmres', restart: 4, preconditioner: 'multilevel', ...cycles },
  { method: 'multilevel', ...cycles },
])
  close(stationary(pair, options).distribution, law);
close(transient(pair, { times: 100, initial: 0 }).distributions[0], law);
close(compactStationary(pair).marginals[0], [0.75, 0.25], 1e-5);

close(stationary(birthDeath({ size: 2, up: 1, down: 3 })).distribution, [0.75, 0.25]);

const text = `ctmc const double r; module m x : [0..1]; [] x=0 -> 1 : (x'=1); [] x=1 -> r : (x'=0); endmodule`;
const { chain } = readModel(text, { constants: { r: 3 } });
close(check(chain, 'S=? [ x=1 ]').results[0].value, 0.25);
close(evaluate(chain, 'P=? [ F<=1 x=1 ]'), [1 - Math.exp(-1), 1], 1e-6);

const queue = { up: () => [[1]], local: (n) => [[n > 0 ? -3 : -1]], down: () => [[2]] };
close(solveQbd({ ...queue, repeatsFrom: 1 }).meanLevel, 1);
const transitions = [
  { change: [1], rate: 3 },
  { change: [-1], rate: ([count]) => count },
];
close(solvePopulation({ species: ['a'], initial: [0], transitions }).mean, [3]);
const routing = { shape: [2, 2], data: [0, 1, 1, 0] };
const network = solveNetwork({ population: 1, routing, stations: [{ rate: 1 }, { rate: 3 }] });
close(network.throughput[0], 0.75);

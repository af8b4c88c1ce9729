import assert from 'node:assert/strict';
import * as ergodic from 'ergodic';
import { close } from './close.mjs';

const { ctmc, dtmc, stationary } = ergodic;
const rates = { shape: [3, 3], row: [0, 1, 1, 2], col: [1, 0, 2, 1], data: [1, 2, 1, 2] };
const queue = ctmc(rates, { states: ['a', 'b', 'c'], labels: { busy: ['b', 2] }, initial: 'a' });
const law = [4 / 7, 2 / 7, 1 / 7];

const krylov = { relaxation: 1.1, dropTolerance: 1e-3, fill: 3 };
const cycles = { cycle: 'F', sweeps: 1, relaxation: 0.6, strength: 0.5, freezeAfter: 2 };
const tunings = {
  auto: { guess: [1, 1, 1], tolerance: 1e-9, threads: 1, backend: 'js' },
  reversible: {},
  gth: { maxIterations: 1 },
  sdpm: {},
  pairwise: { reduction: 1e-10 },
  mcamg: { ...cycles, hybrid: true, window: 2, norm: 1 },
  aggregation: { ...cycles, overCorrection: 'auto', window: 2, norm: 2 },
  iad: { strength: 0.1, window: 1, norm: 2 },
  power: {},
  jor: { relaxation: 0.5 },
  'gauss-seidel': {},
  sor: { relaxation: 0.9 },
  gmres: { ...krylov, restart: 5 },
  bicgstab: krylov,
  cgs: krylov,
  bicg: krylov,
  qmr: krylov,
};
for (const [method, tuning] of Object.entries(tunings)) {
  const result = stationary(queue, { method, ...tuning });
  close(result.distribution, law);
  if (method !== 'auto') assert.equal(result.method, method);
}
const preconditioners = 'none diagonal sor ilu0 ilut ilutp ainv pairwise gth'.split(' ');
for (const preconditioner of preconditioners)
  close(stationary(queue, { method: 'gmres', preconditioner, ...krylov }).distribution, law);

const identity = dtmc({ shape: [2, 2], data: [3, 0, 0, 5] }, { normalize: true });
close(stationary(identity, { initial: [0.25, 0.75] }).distribution, [0.25, 0.75]);
assert.deepEqual(ergodic.stationaryByClass(identity)[1].states, [1]);
assert.equal(ergodic.classify(queue).irreducible, true);
assert.equal(ergodic.verifyStationary(queue, law, { method: 'gth' }).passed, true);
close(
  ergodic.pageRank(
    [
      [0, 1],
      [0, 0],
    ],
    { damping: 0.5, method: 'power' },
  ).distribution,
  [0.4, 0.6],
);

assert.throws(
  () => stationary(identity),
  (error) => error instanceof ergodic.InputError && error.code === 'SEVERAL_CLASSES',
);
assert.throws(
  () => stationary(queue, { method: 'jor', relaxation: 0.1, maxIterations: 1 }),
  (error) => error instanceof ergodic.ConvergenceError && error.result.distribution.length === 3,
);
assert.throws(() => stationary(queue, { signal: AbortSignal.abort() }), ergodic.AbortError);
const own = new ergodic.InputError('INVALID_OPTION', 'The cause.', 'The way out.', { cause: 1 });
assert.deepEqual(
  [own.message, own.problem, own.remedy, own.cause, own instanceof ergodic.ErgodicError],
  ['The cause. The way out.', 'The cause.', 'The way out.', 1, true],
);

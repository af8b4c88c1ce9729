import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Matrix } from 'ml-matrix';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

// The built package, whose worker runs the same code as its calling thread.
const load = createRequire(import.meta.url);
const [here, worker] = [load('ergodic'), load('ergodic/worker')];
const { AbortError, ConvergenceError, dtmc, InputError } = here;
const { birthDeath, kanban, tandem } = load('ergodic/gallery');
const { compactStationary, kroneckerChain } = load('ergodic/kronecker');
const { ModelError, readModel } = load('ergodic/prism');
const { cp } = load('ergodic/tensor');

const P = [
  [0.9, 0.1],
  [0.5, 0.5],
];
const weather = dtmc(P, { states: ['sunny', 'rainy'], labels: { wet: ['rainy'] } });
const ruin = readFileSync('examples/ruin.pm', 'utf8');
const queue = (size) =>
  `ctmc const int top = ${size - 1}; module m n : [0..top];
   [] n < top -> 1 : (n' = n + 1); [] n > 0 -> 2 : (n' = n - 1); endmodule`;
const failure = (promise) => promise.then(expect.unreachable, (error) => error);

/** A solve that would take minutes. */
const slow = tandem({ size: 100 });
const ENDLESS = { times: 1e6, initial: 0, method: 'euler', tolerance: 1e-13, maxIterations: 1e9 };

/** Lists the workers that are ended from now on, as promises of their exits. */
function watchExits() {
  const { prototype } = process.getBuiltinModule('worker_threads').Worker;
  const spy = vi.spyOn(prototype, 'terminate');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.results.map(({ value }) => value);
}

describe('results', () => {
  it('are the closed forms', async () => {
    const { distribution, backend } = await worker.stationary(weather);
    expect([distribution[0], backend]).toEqual([expect.closeTo(5 / 6, 14), 'wasm']);
    expect((await worker.hittingTimes(weather, ['rainy'])).values[0]).toBeCloseTo(10, 12);
    const { x } = await worker.solve(new Matrix(P), [1, 1], { backend: 'js' });
    expect(Array.from(x)).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 8)]);
    const routing = { shape: [2, 2], data: [0, 1, 1, 0] };
    const network = { population: 2, routing, stations: [{ rate: 1 }, { rate: 2 }] };
    expect((await worker.solveNetwork(network)).throughput[0]).toBeCloseTo(6 / 7, 12);
  });

  const gamble = readModel(ruin, { constants: { p: 0.5 } }).chain;
  it.each([
    ['classify', gamble],
    ['stationary', gamble],
    ['stationaryByClass', gamble],
    ['verifyStationary', weather, [0.8, 0.2]],
    ['transient', weather, { times: [1, 5], initial: 'rainy', rewards: [1, 0] }],
    ['hittingProbabilities', gamble, ['purse=20']],
    ['absorptionProbabilities', gamble],
    ['expectedVisits', gamble],
    ['longRunReward', weather, Float64Array.of(9, 1, 0).subarray(1)],
    ['rewardSensitivity', weather, [1, 0]],
    ['groupInverse', weather],
    ['pageRank', P, { damping: 0.5 }],
  ])('of %s are those of the calling thread', async (name, ...args) => {
    expect(await worker[name](...args)).toEqual(here[name](...args));
  });

  it('of cp are those of the calling thread', async () => {
    const tensor = { shape: [2, 2, 2], data: [1, 2, 2, 4, 3, 6, 6, 12] };
    expect(await worker.cp(tensor, { rank: 1 })).toEqual(cp(tensor, { rank: 1 }));
  });

  it('of a Kronecker chain keep its functional rates and partitions', async () => {
    const flip = { shape: [2, 2], data: [0, 1, 1, 0] };
    const events = [
      { rate: ([a]) => 1 + a, factors: [flip, null] },
      { rate: 1, factors: [null, flip] },
    ];
    const chain = kroneckerChain({ sizes: [2, 2], events });
    expect((await worker.stationary(chain)).marginals[0][0]).toBeCloseTo(2 / 3, 8);
    expect(await worker.compactStationary(chain)).toEqual(compactStationary(chain));
    const line = kanban({ size: 1 });
    const options = { method: 'multilevel' };
    expect(await worker.stationary(line, options)).toEqual(here.stationary(line, options));
    expect(await worker.hittingTimes(line, [1])).toEqual(here.hittingTimes(line, [1]));
  });
});

describe('files and models', () => {
  it('are read into chains that either thread can use', async () => {
    const { chain, stateAt } = await worker.readModel(ruin, { constants: { p: 0.5 } });
    expect(stateAt(3)).toEqual({ purse: 3 });
    expect(here.hittingProbabilities(chain, ['purse=20']).values[5]).toBeCloseTo(0.25, 12);
    const { results } = await worker.check(chain, 'R{"bets"}=? [ F purse=0 | purse=goal ]');
    expect(results[0].value).toBeCloseTo(100, 6);
    const file = await worker.readChain(readFileSync('examples/weather.csv'));
    expect([file.format, ...file.chain.states]).toEqual(['table', 'sunny', 'cloudy', 'rainy']);
    expect(Array.from(await worker.evaluate(weather, '"wet"'))).toEqual([0, 1]);
  });

  it('keep names that are made on demand', async () => {
    const { chain } = await worker.readModel(queue(10_001));
    expect((await worker.hittingTimes(chain, ['n=0'])).values[1]).toBeCloseTo(1, 8);
    const rule = (n) => [[Math.min(n + 2, 20_002), 1]];
    const line = here.explore({ type: 'ctmc', initial: 0, rule }).chain;
    expect(() => structuredClone(line.states)).toThrow();
    expect((await worker.stationary(line)).distribution.at(-1)).toBe(1);
    expect((await worker.hittingTimes(line, ['16'])).values[0]).toBeCloseTo(8, 8);
  });
});

it('takes its inputs as they are at the call, and leaves them whole', async () => {
  const b = Float64Array.of(1, 1);
  const pending = worker.solve(P, b);
  b[0] = 7;
  expect((await pending).x[0]).toBeCloseTo(1, 8);
  expect(Array.from(b)).toEqual([7, 1]);
  await worker.stationary(weather);
  expect(Array.from(weather.toMatrix().data)).toEqual(P.flat());
});

it('passes on the progress of a short solve whole', async () => {
  const [mine, its] = [[], []];
  const chain = birthDeath({ size: 20 });
  here.stationary(chain, { method: 'gauss-seidel', onProgress: (each) => mine.push(each) });
  await worker.stationary(chain, { method: 'gauss-seidel', onProgress: (each) => its.push(each) });
  expect(its.length).toBeGreaterThan(5);
  expect(its).toEqual(mine);
});

describe('errors', () => {
  it('keep their classes and fields', async () => {
    const options = { method: 'power', maxIterations: 3 };
    const missed = await failure(worker.stationary(birthDeath(), options));
    expect(missed).toBeInstanceOf(ConvergenceError);
    expect(missed).toMatchObject({ name: 'ConvergenceError', code: 'NO_CONVERGENCE' });
    expect(missed.result.distribution).toHaveLength(100);
    const slip = await failure(worker.check(weather, '\nS=? [ "dry" ]'));
    expect(slip).toBeInstanceOf(ModelError);
    expect(slip).toMatchObject({ line: 2, column: 7, message: expect.stringContaining('^') });
  });

  const circle = { shape: [1, 1] };
  circle.data = circle;
  it.each([
    [() => worker.stationary(P), 'not a chain'],
    [() => worker.stationary(weather, 'gth'), 'The options of stationary are "gth"'],
    [() => worker.stationary(weather, { threads: 'many' }), '`threads` is "many"'],
    [() => worker.stationary(weather, { onProgress: 1 }), '`onProgress` is 1'],
    [() => worker.stationary(weather, { signal: { aborted: false } }), 'an AbortSignal'],
    [() => worker.classify(weather, { method: 'gth' }), 'no option "method"'],
    [() => worker.hittingTimes(weather, ['foggy']), '"sunny", "rainy"'],
    [() => worker.solve({ size: 1, apply() {} }, [1]), 'first argument, `apply` is a function'],
    [() => worker.solve(P, [1, 1], { preconditioner() {} }), '`preconditioner` is a function'],
    [() => worker.readChain([new Uint8Array(1)].values()), 'Give the data whole'],
    [() => worker.pageRank(circle), 'circular'],
  ])('reject bad input: %#', async (attempt, words) => {
    const error = await failure(attempt());
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(words);
  });
});

describe('cancelling', () => {
  it('ends the worker of that call, and no other', async () => {
    const exits = watchExits();
    const controller = new AbortController();
    const onProgress = vi.fn(() => controller.abort('enough'));
    const [error, other] = await Promise.all([
      failure(worker.transient(slow, { ...ENDLESS, onProgress, signal: controller.signal })),
      worker.stationary(weather),
    ]);
    expect(error).toBeInstanceOf(AbortError);
    expect(error.cause).toBe('enough');
    expect(other.distribution[0]).toBeCloseTo(5 / 6, 14);
    expect(await Promise.all(exits())).toEqual([1]);
    await sleep(30);
    expect(onProgress).toHaveBeenCalledExactlyOnceWith(
      expect.objectContaining({ method: 'euler' }),
    );
  });

  it('follows from an error in onProgress', async () => {
    const exits = watchExits();
    const onProgress = () => expect.unreachable('mine');
    expect((await failure(worker.transient(slow, { ...ENDLESS, onProgress }))).message).toMatch(
      'mine',
    );
    expect(await Promise.all(exits())).toEqual([1]);
  });

  it('withdraws calls that wait for a worker, and serves the rest', async () => {
    const controller = new AbortController();
    const calls = Array.from({ length: 40 }, (_, k) =>
      worker.stationary(weather, { signal: k % 2 ? controller.signal : undefined }),
    );
    controller.abort();
    calls.push(worker.stationary(weather), worker.classify(weather, { signal: controller.signal }));
    const outcomes = await Promise.allSettled(calls);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(
      calls.map((_, k) => (k % 2 ? 'ABORTED' : undefined)),
    );
  });
});

it.concurrent.each(['await import', 'require'])(
  'works through %s, and lets the process end',
  async (loader) => {
    const script = `(async () => {
      const { dtmc, InputError } = ${loader}('ergodic');
      const { stationary } = ${loader}('ergodic/worker');
      const { backend } = await stationary(dtmc([[1]]));
      console.log(backend, await stationary(1).catch((error) => error instanceof InputError));
    })()`;
    // An idle worker lives for 30 seconds.
    const run = promisify(execFile)(process.execPath, ['-e', script], { timeout: 25_000 });
    expect((await run).stdout).toBe('wasm true\n');
  },
);

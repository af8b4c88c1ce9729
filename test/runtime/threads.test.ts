import { execFileSync } from 'node:child_process';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { AbortError, stationary } from '../../src';
import { gap } from '../support/chains';
import { bumpy, gridEdges, reversible } from '../support/meshes';

const { chain, law } = reversible(440 * 440, gridEdges(440, 440), bumpy);

// Threads are sent for after some milliseconds of work, which this clock makes the first call.
beforeEach(() => {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
});
afterEach(() => vi.restoreAllMocks());

/** Makes Node's `Worker` the result of `replace`. */
function withWorker(replace) {
  const load = process.getBuiltinModule;
  vi.spyOn(process, 'getBuiltinModule').mockImplementation((name) =>
    name === 'worker_threads' ? { Worker: replace(load(name).Worker) } : load(name),
  );
}

it.each(['gth', 'pairwise'])(
  '%s gives the same bits whether or not its threads start',
  (method) => {
    const shared = stationary(chain, { method, threads: 3 });
    expect(gap(shared.distribution, law)).toBeLessThanOrEqual(shared.errorBound);
    withWorker(() => undefined);
    const alone = stationary(chain, { method, threads: 3 });
    expect(gap(alone.distribution, shared.distribution)).toBe(0);
    expect(alone.errorBound).toBe(shared.errorBound);
  },
);

it('starts threads only for a large chain, and they end after a cancelled solve', async () => {
  const exits = [];
  withWorker(
    (Worker) =>
      class extends Worker {
        constructor(...args) {
          super(...args);
          exits.push(new Promise((resolve) => this.on('exit', resolve)));
        }
      },
  );
  stationary(reversible(400, gridEdges(20, 20), bumpy).chain, { threads: 3 });
  expect(exits).toHaveLength(0);
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.3 && controller.abort();
  expect(() =>
    stationary(chain, { method: 'gth', threads: 3, onProgress, signal: controller.signal }),
  ).toThrow(AbortError);
  expect(await Promise.all(exits)).toEqual([0, 0]);
});

it('lets the process end', () => {
  const program = `import { stationary } from 'ergodic'; import { tandem } from 'ergodic/gallery';
    console.log(stationary(tandem({ size: 512 }), { threads: 4 }).backend);`;
  expect(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' }),
  ).toBe('wasm\n');
});

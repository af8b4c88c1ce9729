// The built package, as Node and TypeScript see it from outside.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from './support/cli';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => posix.join('ergodic', path));

const run = promisify(execFile);

/** The value of an expression in a new process, which has both `import()` and `require`. */
async function evaluate(expression) {
  const script = `(async () => console.log(JSON.stringify(${expression})))()`;
  return JSON.parse((await run(process.execPath, ['-e', script])).stdout);
}

const LOADERS = ['await import', 'require'];

describe.concurrent('entry points', () => {
  it.each(entries)('%s has the same exports through import and require', async (entry) => {
    const names = LOADERS.map((load) => `Object.keys(${load}('${entry}')).sort()`);
    const [imported, required] = await evaluate(`[${names}]`);
    expect(imported).not.toEqual([]);
    expect(required).toEqual(imported);
  });

  it.each(LOADERS.flatMap((a) => LOADERS.map((b) => [a, b])))(
    'a chain read through %s is solved on WASM through %s',
    async (reader, solver) => {
      const chain = `(${reader}('ergodic/io')).readChain('0.9,0.1\\n0.5,0.5').chain`;
      const result = await evaluate(`(${solver}('ergodic')).stationary(${chain})`);
      expect(result.backend).toBe('wasm');
      expect(result.distribution[0]).toBeCloseTo(5 / 6, 14);
    },
  );

  it.each(LOADERS)('share their error classes through %s', async (load) => {
    const thrown = `(async () => (${load}('ergodic/io')).readChain(''))().catch((error) => error)`;
    expect(await evaluate(`(await ${thrown}) instanceof (${load}('ergodic')).InputError`)).toBe(
      true,
    );
  });
});

it('packs into a tarball that passes publint and arethetypeswrong', async () => {
  // npm runs `prepare` even with --ignore-scripts, which would rebuild dist/ under the other tests.
  const folder = scratchFolder();
  for (const name of manifest.files) cpSync(name, join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const { stdout } = await run('npm', ['pack', '--json', '--offline'], { cwd: folder });
  const tarball = join(folder, JSON.parse(stdout)[0].filename);

  const pack = { tarball: new Uint8Array(readFileSync(tarball)).buffer };
  const { messages, pkg } = await publint({ pack, level: 'warning' });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);

  const attw = ['node_modules/.bin/attw', tarball, '--no-definitely-typed', '--format', 'ascii'];
  const report = await run(process.execPath, attw).catch((failure) => failure);
  expect(report.stdout).toContain('No problems found');
});

it('keeps the main entry point in few files, since each one slows the import', () => {
  expect(readFileSync('dist/index.js', 'utf8').match(/chunk-/g).length).toBeLessThanOrEqual(3);
});

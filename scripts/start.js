// `npm start` solves a shipped example, or the file that is given after `--` with any flags.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import process from 'node:process';

const given = process.argv.slice(2);
const hasFile = given.length > 0 && !/^-./.test(given[0]);
const args = hasFile ? given : [resolve('examples/weather.csv'), ...given];
// npm has changed to the root of the package, but the user's paths start where it was called.
const options = { cwd: process.env.INIT_CWD, stdio: 'inherit' };
const { status } = spawnSync(
  process.execPath,
  [resolve('dist/cli.js'), 'stationary', ...args],
  options,
);
process.exitCode = status ?? 1;

// Gets a clone ready for `npm start` and `npm test`: it installs the dependencies if they are
// missing or outdated, and builds the package if the source is newer than dist/.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';

const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
// Standard output is left to the command that follows.
const npm = (args) => execSync(`npm ${args}`, { stdio: ['ignore', process.stderr, 'inherit'] });

const inputs = [
  ...['src', 'assembly', 'scripts'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  ),
  ...readdirSync('.').filter((name) => /^(package|asconfig|tsconfig|tsup)\b/.test(name)),
];

// Installing runs `prepare`, which builds.
if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json'))
  npm('ci --include=dev');
else if (inputs.some((path) => timeOf(path) > timeOf('dist/index.d.ts'))) npm('run build');

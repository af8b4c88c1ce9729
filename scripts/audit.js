// Audits what users get: the dependencies, and the libraries that are bundled into dist/. Those are
// devDependencies, which `npm audit --omit=dev` would pass over.
import { spawnSync } from 'node:child_process';
import console from 'node:console';
import { readFileSync } from 'node:fs';
import process from 'node:process';

const notices = readFileSync('dist/THIRD-PARTY-LICENSES.txt', 'utf8');
const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
const bundled = Array.from(notices.matchAll(/^==== (\S+) /gm), ([, name]) => name);
const isShipped = ({ name, nodes }) =>
  bundled.includes(name) || nodes.some((path) => !packages[path]?.dev);

const { stdout } = spawnSync('npm audit --json', { shell: true, encoding: 'utf8' });
const { vulnerabilities, message } = JSON.parse(stdout || '{}');
if (vulnerabilities) {
  const found = Object.values(vulnerabilities).filter(isShipped);
  for (const { name, severity } of found)
    console.error(`${name} has a ${severity} advisory: see npm audit.`);
  console.log(
    `Audited the dependencies and ${bundled.join(', ')}: ${found.length} with advisories.`,
  );
  process.exitCode = found.length > 0 ? 1 : 0;
} else {
  // Some mirrors serve packages but no advisories. That is said, and fails only where it is required.
  console.error(`Nothing was audited, because the registry gave no advisories (${message}).`);
  process.exitCode = process.argv.includes('--required') ? 1 : 0;
}

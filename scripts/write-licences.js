// dist/ holds copies of these libraries, so it carries their licences.
import { readFileSync, writeFileSync } from 'node:fs';

const BUNDLED = [
  '@assemblyscript/loader',
  'crc-32',
  'delaunator',
  'fflate',
  'papaparse',
  'robust-predicates',
];

/** The loader's package has no file of its own. It is part of AssemblyScript. */
const holderOf = (name) => (name === '@assemblyscript/loader' ? 'assemblyscript' : name);

export function writeLicences(path) {
  const sections = BUNDLED.map((name) => {
    const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
    const licence = readFileSync(`node_modules/${holderOf(name)}/LICENSE`, 'utf8');
    return `==== ${name} ${version} ====\n\n${licence.trim()}\n`;
  });
  writeFileSync(path, sections.join('\n'));
}

// dist/ holds copies of other libraries, so it carries their licences. The bundler says which.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** The loader's package has no file of its own. It is part of AssemblyScript. */
const HOLDERS = { 'node_modules/@assemblyscript/loader': 'node_modules/assemblyscript' };

/** The folders of the packages that have some code in the outputs of these esbuild metafiles. */
export function bundledPackages(metafiles) {
  const inputs = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const folders = inputs.flatMap(
    ([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)].sort();
}

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const holder = HOLDERS[folder] ?? folder;
  const files = readdirSync(holder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
  const texts = files.map((file) => readFileSync(`${holder}/${file}`, 'utf8').trim());
  return `==== ${name} ${version} ====\n\n${texts.join('\n\n')}\n`;
}

export function writeLicences(path, metafiles) {
  writeFileSync(path, bundledPackages(metafiles).map(noticeOf).join('\n'));
}

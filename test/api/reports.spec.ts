// The reports in api/ hold every public type and signature. `npm run test:api -- -u` accepts a change.
import { mkdirSync, readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { expect, it } from 'vitest';

const FOLDER = resolve('build/reports');
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((entry) =>
  entry.import ? posix.basename(entry.import, '.js') : [],
);
const typesOf = (entry) => resolve(`dist/${entry}.d.ts`);

function configOf(entry) {
  const quiet = { default: { logLevel: 'none' } };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: typesOf(entry),
      compiler: {
        overrideTsconfig: {
          files: entries.map(typesOf),
          compilerOptions: { target: 'es2022', moduleResolution: 'bundler', types: [] },
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: entry,
        reportFolder: FOLDER,
        reportTempFolder: FOLDER,
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
      newlineKind: 'lf',
    },
  });
}

mkdirSync(FOLDER, { recursive: true });
const compilerState = CompilerState.create(configOf(entries[0]));

it.each(entries)('the entry point %s is as reported', async (entry) => {
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  Extractor.invoke(configOf(entry), { localBuild: true, compilerState, messageCallback });
  const report = readFileSync(`${FOLDER}/${entry}.api.md`, 'utf8');
  const withoutNotes = report.replace(/^ *\/\/ \(undocumented\)\n| \(undocumented\)/gm, '');
  await expect(withoutNotes).toMatchFileSnapshot(resolve(`api/${entry}.api.md`));
});

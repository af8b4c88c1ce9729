import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** The bytes of a minified and gzipped bundle of these exports of the built package. */
export async function gzippedSize(names: string, entry: string = 'ergodic'): Promise<number> {
  const stdin = { contents: `export { ${names} } from '${entry}';`, resolveDir: process.cwd() };
  const options = { stdin, bundle: true, minify: true, format: 'esm', write: false } as const;
  const { outputFiles } = await build({ ...options, logLevel: 'error' });
  return gzipSync(outputFiles[0].contents).length;
}

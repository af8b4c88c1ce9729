import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { DATA_FOLDER } from './no-skips';

export const dataPath = (name) => join(DATA_FOLDER, name);

const hasData = existsSync(DATA_FOLDER);

/** A test that needs the public files. Without them it is skipped, unless they were asked for. */
export function itWithData(title, test) {
  it(title, (context) => {
    if (process.env.ERGODIC_DATA && !hasData) throw new Error(`ERGODIC_DATA names no folder.`);
    context.skip(!hasData, 'Set ERGODIC_DATA to a folder of the public data files.');
    return test();
  });
}

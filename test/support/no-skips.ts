import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Public files that belong to their authors, and so are not part of the project. */
export const DATA_FOLDER = resolve(process.env.ERGODIC_DATA ?? '../shared/data');

/** A reporter for CI. With the public data at hand nothing has a reason to be skipped. */
export function noSkips() {
  return {
    onTestRunEnd(modules) {
      const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
      if (skipped.length === 0) return;
      if (!existsSync(DATA_FOLDER))
        return console.warn(`${skipped.length} tests need the public data.`);
      for (const { fullName } of skipped) console.error(`Skipped in CI: ${fullName}`);
      process.exitCode = 1;
    },
  };
}

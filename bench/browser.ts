// The built package and the playground in Chromium, against Node. Every run starts cold.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { build } from 'vite';
import { gzippedSize } from '../test/browser/bundle-size';
import { ISOLATED, launch, pageWith, serve, type Site } from '../test/browser/host';
import { digits, middles, printTable } from './measure';

const RUNS = 5;

const SMALL = `const start = performance.now();
  const { dtmc, stationary } = await import(ENTRY);
  stationary(dtmc([[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.2, 0.4, 0.4]]));
  const outcome = [performance.now() - start];`;

const FIRST_CALLS = `const { dtmc } = await import(ENTRY);
  const outcome = [];
  for (const calls of [1, 200]) {
    const start = performance.now();
    const { stationary } = await import(WORKER);
    for (let k = 0; k < calls; k++) await stationary(dtmc([[0.9, 0.1], [0.5, 0.5]]));
    outcome.push((performance.now() - start) / calls);
  }`;

const TANDEM_IN_NODE = `import { readFileSync } from 'node:fs';
  import { stationary } from 'ergodic';
  import { readModel } from 'ergodic/prism';
  const start = performance.now();
  const { chain } = readModel(readFileSync('playground/examples/tandem.sm'), { constants: { size: 512 } });
  const read = performance.now();
  stationary(chain);
  const outcome = [performance.now() - read, performance.now() - start];`;

/** Picks the example, and watches the frames until the first one that shows its results. */
const TANDEM_IN_PAGE = `new Promise((resolve) => {
  const start = performance.now();
  let [last, gap, isShown] = [start, 0, false];
  Object.assign(document.getElementById('example'), { value: 'large' }).dispatchEvent(new Event('change'));
  requestAnimationFrame(function watch() {
    const now = performance.now();
    [last, gap] = [now, Math.max(gap, now - last)];
    const [time, unit] = document.querySelector('[data-figure=Time] b').textContent.split(' ');
    if (isShown) return resolve([time * (unit === 's' ? 1000 : 1), now - start, gap]);
    isShown = !document.querySelector('.stale');
    requestAnimationFrame(watch);
  });
})`;

type Trial = () => number[] | Promise<number[]>;

function inNode(script: string): Trial {
  const source = `const [ENTRY, WORKER] = ['ergodic', 'ergodic/worker'];
    ${script} console.log(JSON.stringify(outcome));`;
  const args = ['--input-type=module', '-e', source];
  return () => JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function inPage(chromium: Browser, url: string, read: (page: Page) => Promise<number[]>): Trial {
  return async () => {
    const page = await chromium.newPage();
    await page.goto(url);
    return read(page).finally(() => page.close());
  };
}

/** The median of each figure. The trials take turns, so that a slow spell hits them alike. */
async function medians(trials: Record<string, Trial>): Promise<string[][]> {
  const samples = Object.values(trials).map((): number[][] => []);
  for (let run = 0; run < RUNS; run++)
    for (const [k, trial] of Object.values(trials).entries()) samples[k].push(await trial());
  return Object.keys(trials).map((name, k) => [
    name,
    ...middles(samples[k]).map((figure) => digits(figure)),
  ]);
}

/** Gives `work` a browser and the addresses of some sites. */
async function withSites(
  sites: Site[],
  work: (chromium: Browser, urls: string[]) => Promise<void>,
): Promise<void> {
  const chromium = await launch();
  try {
    await work(
      chromium,
      sites.map(({ url }) => url),
    );
  } finally {
    await chromium.close();
    for (const site of sites) site.close();
  }
}

export async function browser(): Promise<void> {
  printTable(
    'Bundles, minified and gzipped',
    ['Imports', 'kB'],
    [
      ['dtmc, stationary', digits((await gzippedSize('dtmc, stationary')) / 1000)],
      [
        'stationary of ergodic/worker',
        digits((await gzippedSize('stationary', 'ergodic/worker')) / 1000),
      ],
    ],
  );
  const site = await serve('dist', {}, { '/index.html': pageWith('idle.js'), '/idle.js': '' });
  await withSites([site], async (chromium, [url]) => {
    const onBoth = (script: string): Promise<string[][]> => {
      const source = `(async () => { const [ENTRY, WORKER] = ['./index.js', './worker.js']; ${script} return outcome; })()`;
      // The pause lets the new tab finish starting.
      const read = (page: Page): Promise<number[]> =>
        page.waitForTimeout(300).then(() => page.evaluate(source));
      return medians({ Node: inNode(script), Chromium: inPage(chromium, url, read) });
    };
    printTable('Importing, and solving 3 states', ['Host', 'ms'], await onBoth(SMALL));
    printTable(
      'A call of the worker, in ms',
      ['Host', 'First', 'Later'],
      await onBoth(FIRST_CALLS),
    );
  });
}

export async function playground(): Promise<void> {
  const outDir = mkdtempSync(join(tmpdir(), 'ergodic-'));
  await build({ root: 'playground', logLevel: 'error', build: { outDir } });
  const read = async (page: Page): Promise<number[]> => {
    await page.waitForSelector('#summary');
    await page.waitForSelector('#activity', { state: 'hidden' });
    return page.evaluate(TANDEM_IN_PAGE);
  };
  await withSites([await serve(outDir, ISOLATED), await serve(outDir)], async (chromium, urls) => {
    const rows = await medians({
      Node: inNode(TANDEM_IN_NODE),
      'Playground, isolated': inPage(chromium, urls[0], read),
      'Playground, not isolated': inPage(chromium, urls[1], read),
    });
    const header = ['Host', 'Solve', 'From the text on', 'Longest frame'];
    printTable('The tandem queue of 262,144 states, in ms', header, rows);
  }).finally(() => rmSync(outDir, { recursive: true }));
}

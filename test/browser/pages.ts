import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launch, serve } from './host';

/** Gives a test file a browser, and returns the function that opens a page in it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser?.close());

  /** The test fails if the page throws, or asks anything of another host. */
  return async function open(url, options = {}) {
    const context = await browser.newContext(options);
    const faults = [];
    const page = await context.newPage();
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => faults.push(error.message));
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** The address of a site that lasts as long as the test. */
export async function site(folder, headers, files) {
  const { url, close } = await serve(folder, headers, files);
  onTestFinished(close);
  return url;
}

export const policy = (text) => ({ 'Content-Security-Policy': text });

/** What the page's own script has put in `outcome`. Code sent by Playwright would escape its policy. */
export async function outcomeOf(page) {
  const read = () => page.evaluate('globalThis.outcome').catch(() => undefined);
  await expect.poll(read, { timeout: 90_000 }).toBeDefined();
  return read();
}

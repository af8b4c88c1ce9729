import { defineConfig } from 'vitest/config';

// These need Chromium and a built package, so `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ['test/browser/*.spec.ts'],
    testTimeout: 120_000,
    hookTimeout: 180_000,
    fileParallelism: false,
    expect: { poll: { timeout: 30_000 } },
  },
});

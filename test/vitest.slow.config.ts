import { defineConfig } from 'vitest/config';

// These need a built package, and Chromium, PETSc or the registry. So `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ['test/**/*.spec.ts'],
    testTimeout: 120_000,
    hookTimeout: 180_000,
    fileParallelism: false,
    expect: { poll: { timeout: 30_000 } },
  },
});

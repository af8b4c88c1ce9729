import { defineConfig } from 'vitest/config';
import { noSkips } from './test/support/no-skips.ts';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: '100%',
    reporters: process.env.CI ? ['default', noSkips()] : ['default'],
    coverage: {
      include: ['src/**/*.ts', 'assembly/portable/*.ts'],
      exclude: ['**/{parser,thread-source,wasm-binary}.ts'],
      reporter: ['text-summary', 'html'],
      reportsDirectory: 'build/coverage',
    },
  },
});

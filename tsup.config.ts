import { defineConfig } from 'tsup';

const library = {
  index: 'src/index.ts',
  gallery: 'src/gallery/index.ts',
  'gallery-linear': 'src/gallery/linear.ts',
  io: 'src/io/index.ts',
  prism: 'src/prism/index.ts',
  linear: 'src/linear/index.ts',
  kronecker: 'src/kronecker/index.ts',
  qbd: 'src/qbd/index.ts',
  queueing: 'src/queueing/index.ts',
  tensor: 'src/tensor/index.ts',
  worker: 'src/worker/index.ts',
};

// Splitting gives all entry points one copy of the error classes, so that `instanceof` works.
export default defineConfig({
  entry: { ...library, cli: 'src/cli/main.ts', 'worker-thread': 'src/worker/worker-thread.ts' },
  dts: { entry: library },
  format: ['esm', 'cjs'],
  target: 'es2022',
  splitting: true,
  clean: true,
  silent: true,
  // A page cannot resolve a bare import, so the library's dependencies are devDependencies, which
  // are bundled. These are their builds that use nothing of Node.
  esbuildOptions(options, { format }) {
    options.alias = { fflate: 'fflate/browser', papaparse: 'papaparse/papaparse.min.js' };
    if (format === 'cjs') options.define = { ...options.define, 'import.meta.url': 'undefined' };
  },
});

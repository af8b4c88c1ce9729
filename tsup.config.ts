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
  adapters: 'src/adapters/index.ts',
};

// Splitting gives all entry points one copy of the error classes, so that `instanceof` works.
export default defineConfig({
  entry: { ...library, cli: 'src/cli/main.ts' },
  dts: { entry: library },
  format: ['esm', 'cjs'],
  target: 'es2022',
  splitting: true,
  clean: true,
  silent: true,
});

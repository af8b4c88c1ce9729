import { defineConfig } from 'vite';

// These headers isolate the page, which gives the solver its threads. It works without them too.
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default defineConfig({
  base: './',
  server: { headers },
  preview: { headers },
  // The worker's program is one string.
  build: { chunkSizeWarningLimit: 800 },
});

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

// From the bottom up. A folder imports only from those before it (docs/architecture.md).
const LAYERS = [
  'runtime',
  'matrix',
  'linear',
  'chain',
  'elimination',
  'multilevel',
  'stationary',
  'transient',
  'passage',
  'kronecker',
  'qbd',
  'queueing',
  'tensor',
  'adapters',
  'gallery',
  'io',
  'prism',
  'worker',
  'cli',
];

const layerRules = LAYERS.slice(0, -1).map((folder, rank) => {
  const above = LAYERS.slice(rank + 1).join('|');
  const patterns = [
    { regex: `^(\\.\\./)+((${above})/|index)`, message: `src/${folder} lies below that folder.` },
    { regex: '^node:', message: 'Only src/cli may import Node built-ins.' },
  ];
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

// The TypeScript parser rejects decorators on functions, so they are blanked before linting.
const withoutDecorators = {
  preprocess: (text) => [text.replace(/^ *@(inline|final)\b.*$/gm, '')],
  postprocess: (messages) => messages.flat(),
};

export default defineConfig(
  {
    ignores: [
      '**/dist',
      'build',
      'src/worker/thread-source.ts',
      'src/runtime/wasm-binary.ts',
      'src/prism/language/parser.ts',
    ],
  },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ['src/**', 'playground/**/*.ts', 'bench/**/*.ts', 'assembly/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/released/*/programs/*'],
    languageOptions: { globals: { AbortSignal: 'readonly', require: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['assembly/**/*.ts'], processor: withoutDecorators },
  layerRules,
);

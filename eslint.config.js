import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports run one way: cli → server, web → tracer. */
const mayNotImport = (folder, regex, message) => ({
  files: [`${folder}/**/*.ts`],
  ignores: ['**/*.test.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const parts = (...names) => `^(\\.\\./)+(tracer/)?(${names.join('|')})/`;
const outer = ['cli', 'server', 'web'];

export default defineConfig(
  { ignores: ['dist', '.cache', '.initrace', 'tests/cases', 'tests/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{tracer,server,web,cli,scripts,bench}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  mayNotImport('server', parts('cli', 'web'), 'The server imports only the tracer.'),
  mayNotImport('web', parts('cli', 'server'), 'The page imports only the tracer.'),
  mayNotImport('tracer', parts(...outer), 'The tracer imports no outer part.'),
  mayNotImport(
    'tracer/analysis',
    `^node:|${parts(...outer, 'transform', 'runtime', 'report', 'hosts')}`,
    'Analysis is a pure function of a trace, in Node and the browser.',
  ),
  mayNotImport(
    'tracer/runtime',
    `^[^.]|${parts(...outer, 'transform', 'analysis', 'report', 'hosts')}`,
    'The runtime has no dependencies.',
  ),
  mayNotImport('tracer/trace', '^\\.\\./', 'The format imports no other part.'),
);

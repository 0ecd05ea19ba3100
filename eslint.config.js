import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import imports, { createNodeResolver } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each part may import those that it lists, and no other. */
const mayImport = {
  'tracer/trace': [],
  'tracer/syntax': ['tracer/trace'],
  'tracer/runtime': ['tracer/trace'],
  'tracer/transform': ['tracer/trace', 'tracer/syntax', 'tracer/runtime'],
  'tracer/predict': ['tracer/trace', 'tracer/syntax'],
  'tracer/analysis': ['tracer/trace'],
  'tracer/fixes': ['tracer/trace', 'tracer/syntax', 'tracer/analysis'],
  'tracer/story': ['tracer/trace', 'tracer/analysis'],
  'tracer/report': ['tracer/trace', 'tracer/analysis', 'tracer/fixes', 'tracer/story'],
  'tracer/hosts': ['tracer'],
  server: ['tracer'],
  web: ['tracer'],
  cli: ['tracer', 'server', 'web'],
};
/** Each folder of the hosts may import those before it. */
// prettier-ignore
const hosts = [
  'project', 'session', 'source-maps', 'coverage', 'compile', 'cache', 'predict', 'browser', 'delivery',
  'bundlers', 'test-runners', 'vite', 'node', 'eslint',
].map((name) => `tracer/hosts/${name}`);

const parts = Object.keys(mayImport);
const zones = [
  ...Object.entries(mayImport).flatMap(([target, allowed]) =>
    parts
      .filter((part) => part !== target && !allowed.some((folder) => part.startsWith(folder)))
      .map((from) => ({ target, from })),
  ),
  ...hosts.flatMap((target, index) => hosts.slice(index + 1).map((from) => ({ target, from }))),
].map((zone) => ({ ...zone, message: 'Imports run one way; see docs/architecture.md.' }));

const restrict = (zones) => ['error', { zones, basePath: import.meta.dirname }];
const source = { files: ['{tracer,server,web,cli}/**/*.ts'], ignores: ['**/*.test.ts'] };

/** Bans packages by pattern, in static and dynamic imports. */
const mayNotImport = (folder, regex, message) => ({
  ...source,
  files: [`${folder}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
    'no-restricted-syntax': [
      'error',
      { selector: `ImportExpression[source.value=/${regex}/]`, message },
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', '.cache', '.initrace', 'tests/cases', 'tests/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['{tracer,server,web,cli,scripts,bench}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      // `interface Site extends InferOutput<…> {}` keeps its name in the compiler's messages.
      '@typescript-eslint/no-empty-object-type': [
        'error',
        { allowInterfaces: 'with-single-extends' },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    ...source,
    plugins: { imports },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: {
      'imports/no-restricted-paths': restrict(zones),
      'imports/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  // Syntax nests, so its visitors call each other.
  {
    files: ['tracer/transform/visitors/*.ts', 'tracer/predict/**/*.ts'],
    rules: { 'imports/no-cycle': 'off' },
  },
  mayNotImport(
    'tracer/analysis',
    '^node:',
    'Analysis is a pure function of a trace, in Node and the browser.',
  ),
  mayNotImport('tracer/fixes', '^node:', 'The playground plans and proves edits in a browser.'),
  mayNotImport(
    'tracer/predict',
    '^node:',
    'A host gives it the files, so it runs in a browser too.',
  ),
  mayNotImport('tracer/runtime', '^[^.]', 'The runtime has no dependencies.'),
);

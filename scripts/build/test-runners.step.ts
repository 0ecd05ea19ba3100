/**
 * What a test runner's process loads with `require()`, as CommonJS. On Node 20, requiring an ES
 * module throws if one of its imports is being loaded at that moment.
 */
import { bundle } from './output.ts';

const modules = ['jest/traced-runner', 'jest/runtime', 'karma/server', 'vitest/evaluation'];

await bundle({
  entryPoints: modules.map((module) => ({
    in: `tracer/hosts/test-runners/${module}.ts`,
    out: module.replace('/', '-'),
  })),
  // As deep in dist/ as project/ is, whose modules find other files from their own place.
  outdir: 'dist/tracer/hosts/test-runners',
  outExtension: { '.js': '.cjs' },
  platform: 'node',
  format: 'cjs',
  external: ['typescript', 'open'],
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: {
    js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
});

/** The files that `initrace run` and a traced process load: one each, so that it starts quickly. */
import type { BuildOptions, Plugin } from 'esbuild';
import { bundle } from './output.ts';

const forNode: BuildOptions = { platform: 'node', external: ['typescript', 'open'] };

/** Module hooks and `--require` cannot wait for an import. */
const asCommonJs: BuildOptions = {
  ...forNode,
  format: 'cjs',
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: {
    js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
};

/** cli/main.ts knows an InputError by its class. */
const shareInputError: Plugin = {
  name: 'share-input-error',
  setup: (build) =>
    build.onResolve({ filter: /\/input-error\.ts$/ }, () => ({
      path: '../../../tracer/trace/input-error.js',
      external: true,
    })),
};

await Promise.all([
  bundle({
    ...asCommonJs,
    entryPoints: ['node/preload.ts', 'node/install.ts', 'shared/compiler.ts'].map(
      (file) => `tracer/hosts/${file}`,
    ),
    outdir: 'dist/tracer/hosts',
    outExtension: { '.js': '.cjs' },
  }),
  bundle({
    ...forNode,
    format: 'esm',
    entryPoints: ['cli/run/run.ts'],
    outdir: 'dist/cli/run/bundle',
    plugins: [shareInputError],
  }),
  bundle({
    ...forNode,
    format: 'esm',
    entryPoints: ['tracer/hosts/node/hooks-thread.ts'],
    outfile: 'dist/tracer/hosts/node/hooks-thread.mjs',
  }),
]);

/** The files that a traced Node process loads: one each, so that it starts quickly. */
import type { BuildOptions } from 'esbuild';
import { bundle } from './output.ts';

const forNode: BuildOptions = { platform: 'node', external: ['typescript'] };

/** Module hooks and `--require` cannot wait for an import. */
const asCommonJs: BuildOptions = {
  ...forNode,
  format: 'cjs',
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: {
    js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
};

await Promise.all([
  bundle({
    ...asCommonJs,
    entryPoints: ['tracer/hosts/node/preload.ts'],
    outfile: 'dist/tracer/hosts/node/preload.cjs',
  }),
  bundle({
    ...asCommonJs,
    entryPoints: ['tracer/hosts/shared/compiler.ts'],
    outfile: 'dist/tracer/hosts/shared/compiler.cjs',
  }),
  bundle({
    ...forNode,
    format: 'esm',
    entryPoints: ['tracer/hosts/node/hooks-thread.ts'],
    outfile: 'dist/tracer/hosts/node/hooks-thread.mjs',
  }),
]);

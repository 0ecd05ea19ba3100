/** The files that `initrace run` and a traced process load: one each, so that it starts quickly. */
import { createRequire } from 'node:module';
import type { BuildOptions, Plugin } from 'esbuild';
import { skipInDebuggers } from '../../tracer/hosts/shared/debuggers.ts';
import { bundle } from './output.ts';

const forNode: BuildOptions = { platform: 'node', external: ['typescript'] };

/** Module hooks and `--require` cannot wait for an import. */
const asCommonJs: BuildOptions = {
  ...forNode,
  format: 'cjs',
  // It fails in code from V8's code cache.
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: {
    js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
};

/**
 * Binds each of TypeScript's exports to a constant. Through esbuild's and TypeScript's own getters,
 * calls such as `ts.isIdentifier` take a tenth of a cold run.
 */
const bindTypeScript: Plugin = {
  name: 'bind-typescript',
  setup(build) {
    const namespace = 'bound';
    build.onResolve({ filter: /^typescript$/ }, ({ path, namespace: from }) =>
      from === namespace ? { path, external: true } : { path, namespace },
    );
    build.onLoad({ filter: /./, namespace }, () => {
      const names = Object.keys(createRequire(import.meta.url)('typescript') as object);
      const lines = names.map((name) => `export const ${name} = /* @__PURE__ */ pick('${name}');`);
      const head = `const all = require('typescript'), pick = (name) => all[name]; export default all;`;
      return { contents: [head, ...lines].join('\n') };
    });
  },
};

await Promise.all([
  ...['node/preload', 'node/install', 'node/module-hooks', 'shared/load-bundle'].map((name) =>
    bundle({
      ...asCommonJs,
      entryPoints: [`tracer/hosts/${name}.ts`],
      outfile: `dist/tracer/hosts/${name}.cjs`,
      footer: { js: skipInDebuggers(`${name}.cjs`, 'node') },
    }),
  ),
  bundle({
    ...asCommonJs,
    entryPoints: ['tracer/hosts/shared/compiler.ts'],
    outfile: 'dist/tracer/hosts/shared/compiler.cjs',
    plugins: [bindTypeScript],
  }),
  bundle({
    ...asCommonJs,
    entryPoints: ['cli/run/run.ts'],
    outfile: 'dist/cli/run/bundle/run.cjs',
  }),
  bundle({
    ...forNode,
    format: 'esm',
    entryPoints: ['tracer/hosts/node/hooks-thread.ts'],
    outfile: 'dist/tracer/hosts/node/hooks-thread.mjs',
  }),
]);

/** Options for the bundles that Node loads. */
import { createRequire } from 'node:module';
import type { BuildOptions, Plugin } from 'esbuild';

export const forNode: BuildOptions = { platform: 'node', external: ['typescript'] };

/** Module hooks and `--require` cannot wait for an import. */
export const asCommonJs: BuildOptions = {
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
export const bindTypeScript: Plugin = {
  name: 'bind-typescript',
  setup(build) {
    const namespace = 'bound';
    build.onResolve({ filter: /^typescript$/ }, ({ path }) => ({ path, namespace }));
    build.onLoad({ filter: /./, namespace }, () => {
      const names = Object.keys(createRequire(import.meta.url)('typescript') as object);
      const lines = names.map((name) => `export const ${name} = /* @__PURE__ */ pick('${name}');`);
      const head = [
        `import { loadTypeScript } from './tracer/hosts/cache/load-typescript.ts';`,
        'const all = loadTypeScript(__filename), pick = (name) => all[name];',
        'export default all;',
      ];
      return { contents: [...head, ...lines].join('\n'), resolveDir: '.' };
    });
  },
};

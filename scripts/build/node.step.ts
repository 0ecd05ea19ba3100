/** The files that `initrace run` and a traced process load: one each, so that it starts quickly. */
import { skipInDebuggers } from '../../tracer/hosts/session/debuggers.ts';
import { asCommonJs, bindTypeScript, forNode } from './for-node.ts';
import { bundle } from './output.ts';

await Promise.all([
  ...['node/preload', 'node/install', 'node/module-hooks', 'cache/load-bundle'].map((name) =>
    bundle({
      ...asCommonJs,
      entryPoints: [`tracer/hosts/${name}.ts`],
      outfile: `dist/tracer/hosts/${name}.cjs`,
      footer: { js: skipInDebuggers(`${name}.cjs`, 'node') },
    }),
  ),
  bundle({
    ...asCommonJs,
    entryPoints: ['tracer/hosts/compile/compiler.ts'],
    outfile: 'dist/tracer/hosts/compile/compiler.cjs',
    plugins: [bindTypeScript],
  }),
  bundle({
    ...asCommonJs,
    entryPoints: ['cli/run/bundle.ts'],
    outfile: 'dist/cli/run/bundle/run.cjs',
  }),
  bundle({
    ...forNode,
    format: 'esm',
    entryPoints: ['tracer/hosts/node/hooks-thread.ts'],
    outfile: 'dist/tracer/hosts/node/hooks-thread.mjs',
  }),
]);

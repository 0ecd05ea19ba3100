import { resolve } from 'node:path';
import type { Plugin, PluginBuild } from 'esbuild';
import { instrumentOnLoad } from './esbuild-load.ts';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, skipsBuild, type Options } from './options.ts';
import { projectInfo } from '../project/settings.ts';
import { recorderScript } from './recorder-script.ts';

export type { Options };

const RECORDER = 'initrace:recorder';

/**
 * esbuild tells its module graph only when the output is final, too late for the recorder in it.
 * So a dry run over the traced files comes first, with the real build resolving their imports.
 */
async function importsOf(
  build: PluginBuild,
  instrumenter: Instrumenter,
): Promise<(readonly [string, string])[]> {
  const { entryPoints, stdin, absWorkingDir, tsconfig, tsconfigRaw, loader } = build.initialOptions;
  const pairs: (readonly [string, string])[] = [];
  const spy: Plugin = {
    name: 'initrace-imports',
    setup: (dryRun) =>
      dryRun.onResolve({ filter: /./ }, async ({ path, importer, resolveDir, kind }) => {
        if (kind === 'entry-point') return undefined;
        const found = await build.resolve(path, { importer, resolveDir, kind });
        const follow = found.namespace === 'file' && instrumenter.traces(found.path);
        if (follow && kind !== 'dynamic-import') pairs.push([importer, found.path]);
        return follow ? { path: found.path } : { external: true };
      }),
  };
  await build.esbuild
    .build({
      ...{ entryPoints, stdin, absWorkingDir, tsconfig, tsconfigRaw, loader },
      ...{ bundle: true, format: 'esm', outdir: '.', write: false, logLevel: 'silent' },
      plugins: [spy],
    })
    // The real build reports what is wrong with the sources.
    .catch(() => {});
  return pairs;
}

/** Traces class initialization in what esbuild bundles, for Node or the browser. */
export function initrace(given?: Options): Plugin {
  const options = checkOptions(given);
  return {
    name: 'initrace',
    setup(build) {
      const config = build.initialOptions;
      const mode = config.define?.['process.env.NODE_ENV']?.slice(1, -1) ?? process.env.NODE_ENV;
      if (skipsBuild(options, mode === 'production')) return;
      const instrumenter = new Instrumenter(scopeOf(options, resolve(config.absWorkingDir ?? '.')));

      // An injected file runs before every other one.
      config.inject = [RECORDER, ...(config.inject ?? [])];
      build.onResolve({ filter: /^initrace:recorder$/ }, () => ({
        path: 'recorder',
        namespace: 'initrace',
        sideEffects: true,
      }));
      build.onLoad({ filter: /./, namespace: 'initrace' }, async () => ({
        contents: recorderScript({
          title: 'esbuild bundle',
          server: options.server,
          values: instrumenter.scope.values,
          project: projectInfo(instrumenter.scope.root),
          imports: instrumenter.edges(await importsOf(build, instrumenter)),
        }),
      }));
      instrumentOnLoad(build, instrumenter);
    },
  };
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };

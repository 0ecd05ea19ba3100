import type { ConfigEnv, Plugin, ResolvedConfig, UserConfig } from 'vite';
import { stageInVitest } from '../test-runners/vitest/coverage.ts';
import { vitestPlugin } from '../test-runners/vitest/plugin.ts';
import { editedSource } from '../project/edited-sources.ts';
import { isComponent } from '../bundlers/components.ts';
import { Instrumenter, scopeOf } from '../bundlers/instrumenter.ts';
import { checkOptions, type Options } from '../bundlers/options.ts';
import { fileOf, transformCompiled, transformModule } from '../bundlers/rollup-hooks.ts';
import { accepts, runningVersion } from '../bundlers/versions.ts';
import { buildPlugin } from './build.ts';
import { devPlugin, withRecorderImport } from './dev.ts';
import { inlineScriptsPlugin } from './inline-scripts.ts';

export type { Options };

type Purpose = 'dev' | 'test' | 'build' | 'none';

const pluginsOf = (config: UserConfig): (Plugin | undefined)[] =>
  ((config.plugins ?? []) as unknown[]).flat(Infinity) as (Plugin | undefined)[];

function useOf(
  options: Options,
  config: UserConfig,
  { command, mode, isPreview }: ConfigEnv,
): Purpose {
  if (isPreview || (command === 'build' && !options.production && mode !== 'development')) {
    return 'none';
  }
  if (command === 'serve' && pluginsOf(config).some((each) => each?.name?.startsWith('vitest'))) {
    return accepts('Vitest', runningVersion('vitest', config.root)) ? 'test' : 'none';
  }
  if (!accepts('Vite', runningVersion('vite', config.root))) return 'none';
  return command === 'build' ? 'build' : 'dev';
}

/** Traces class initialization in `vite dev` and in Vitest, and in `vite build` on request. */
export function initrace(given?: Options): Plugin[] {
  const options = checkOptions(given);
  let use: Purpose;
  let config: ResolvedConfig;
  let instrumenter: Instrumenter | undefined;
  const instrumenterFor = (root = config.root): Instrumenter =>
    (instrumenter ??= new Instrumenter(scopeOf(options, root)));
  const stageOf = (file: string): ReturnType<typeof stageInVitest> =>
    (use === 'test' && stageInVitest(file)) || (isComponent(file) ? 'last' : undefined);

  const only = (uses: Purpose[], plugin: Plugin): Plugin => ({
    ...plugin,
    apply(userConfig, env) {
      // `initrace run` adds the plugin to Vitest, after any that the configuration has.
      const leader = pluginsOf(userConfig).find((each) => each?.name === 'initrace');
      if (leader && leader.transform !== first.transform) return false;
      return uses.includes((use = useOf(options, userConfig, env)));
    },
  });

  const first: Plugin = {
    name: 'initrace',
    enforce: 'pre',
    configResolved: { order: 'pre', handler: (resolved) => void (config = resolved) },
    transform: {
      order: 'pre',
      handler(code, id) {
        // Pre-bundled packages are there, also when that is not in node_modules.
        if (id.startsWith(`${config.cacheDir}/`)) return null;
        const file = fileOf(id);
        if (stageOf(file)) {
          const edited = editedSource(file, code);
          return edited === code ? null : { code: edited, map: null };
        }
        const output = transformModule(this, instrumenterFor(), code, id);
        if (output && use === 'dev') output.code = withRecorderImport(output.code, code, id);
        return output;
      },
    },
  };

  const last: Plugin = {
    name: 'initrace:last',
    enforce: 'post',
    transform: {
      order: 'post',
      handler(code, id, where) {
        if (stageOf(fileOf(id)) !== 'last' || id.startsWith(`${config.cacheDir}/`)) return null;
        const output = transformCompiled(this, instrumenterFor(), code, id);
        if (output && use === 'dev') {
          // Vite has put the base in front of the module's other imports by now.
          output.code = withRecorderImport(output.code, code, id, where?.ssr ? '/' : config.base);
        }
        return output;
      },
    },
  };

  return [
    only(['dev', 'test', 'build'], first),
    only(['dev', 'test', 'build'], last),
    only(['dev', 'build'], inlineScriptsPlugin(instrumenterFor)),
    only(['dev'], devPlugin(options, instrumenterFor)),
    only(['test'], vitestPlugin(options, instrumenterFor)),
    only(['build'], buildPlugin(options, instrumenterFor)),
  ];
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };

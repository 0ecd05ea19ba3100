import type { ConfigEnv, Plugin, UserConfig } from 'vite';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, type Options } from './options.ts';
import { outputHooks, transformModule } from './rollup-hooks.ts';
import { devPlugin, withRecorderImport } from './vite/dev.ts';
import { vitestPlugin } from './vite/vitest.ts';

export type { Options };

type Use = 'dev' | 'test' | 'build' | 'none';

function useOf(options: Options, config: UserConfig, { command, mode, isPreview }: ConfigEnv): Use {
  if (command === 'build') return options.production || mode === 'development' ? 'build' : 'none';
  if (isPreview) return 'none';
  const plugins = ((config.plugins ?? []) as unknown[]).flat(Infinity) as (Plugin | undefined)[];
  return plugins.some((plugin) => plugin?.name?.startsWith('vitest')) ? 'test' : 'dev';
}

/** Traces class initialization in `vite dev` and in Vitest, and in `vite build` on request. */
export function initrace(given?: Options): Plugin[] {
  const options = checkOptions(given);
  let use: Use;
  let viteRoot: string;
  let instrumenter: Instrumenter | undefined;
  const instrumenterFor = (root = viteRoot): Instrumenter =>
    (instrumenter ??= new Instrumenter(scopeOf(options, root)));
  const only = (uses: Use[], plugin: Plugin): Plugin => ({
    ...plugin,
    apply: (config, env) => uses.includes((use = useOf(options, config, env))),
  });

  return [
    only(['dev', 'test', 'build'], {
      name: 'initrace',
      enforce: 'pre',
      configResolved: { order: 'pre', handler: ({ root }) => void (viteRoot = root) },
      transform: {
        order: 'pre',
        handler(code, id) {
          const output = transformModule(instrumenterFor(), code, id);
          if (output && use === 'dev') output.code = withRecorderImport(output.code, id);
          return output;
        },
      },
    }),
    only(['dev'], devPlugin(options, instrumenterFor)),
    only(['test'], vitestPlugin(options, instrumenterFor)),
    only(['build'], {
      name: 'initrace:build',
      ...outputHooks(instrumenterFor, { title: 'Vite build', server: options.server }),
    }),
  ];
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };

import type { InputOptions, Plugin } from 'rollup';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, skipsBuild, type Options } from './options.ts';
import { outputHooks, transformModule } from './rollup-hooks.ts';
import { accepts } from './versions.ts';

export type { Options };

/** tsdown builds a library to publish, and sets no NODE_ENV that would say so. */
function isProduction({ plugins }: InputOptions, isWatching: boolean): boolean {
  const mode = process.env.NODE_ENV;
  const names = ([plugins].flat(9) as (Plugin | undefined)[]).map((plugin) => plugin?.name);
  const isTsdown = names.some((name) => name?.startsWith('tsdown:'));
  return isTsdown && !isWatching ? mode !== 'development' : mode === 'production';
}

/** Traces class initialization in what Rollup or Rolldown bundles, for Node or the browser. */
export function initrace(given?: Options): Plugin {
  const options = checkOptions(given);
  const instrumenter = new Instrumenter(scopeOf(options, process.cwd()));
  const { renderStart, intro } = outputHooks(() => instrumenter, {
    title: 'Rollup bundle',
    server: options.server,
  });
  let isActive = false;
  const plugin: Plugin = {
    name: 'initrace',
    options(input) {
      const { rollupVersion, watchMode } = this.meta;
      if (!accepts('Rollup', rollupVersion)) {
        // Before 2.78, a hook that is an object is an error.
        delete plugin.transform;
      } else isActive = !skipsBuild(options, isProduction(input, watchMode));
    },
    transform: {
      order: 'pre',
      handler(code, id) {
        return isActive ? transformModule(this, instrumenter, code, id) : null;
      },
    },
    renderStart() {
      if (isActive) renderStart.call(this);
    },
    intro(chunk) {
      return isActive ? intro.call(this, chunk) : '';
    },
  };
  return plugin;
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };

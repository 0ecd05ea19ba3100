import type { Plugin } from 'rollup';
import { Instrumenter, scopeOf } from './instrumenter.ts';
import { checkOptions, skipsBuild, type Options } from './options.ts';
import { outputHooks, transformModule } from './rollup-hooks.ts';

export type { Options };

/** Traces class initialization in what Rollup bundles, for Node or the browser. */
export function initrace(given?: Options): Plugin {
  const options = checkOptions(given);
  if (skipsBuild(options, process.env.NODE_ENV === 'production')) return { name: 'initrace' };
  const instrumenter = new Instrumenter(scopeOf(options, process.cwd()));
  return {
    name: 'initrace',
    transform: { order: 'pre', handler: (code, id) => transformModule(instrumenter, code, id) },
    ...outputHooks(() => instrumenter, { title: 'Rollup bundle', server: options.server }),
  };
}

export default initrace;

/** What `require()` returns. */
const required = Object.assign(initrace, { initrace, default: initrace });
export { required as 'module.exports' };

/**
 * What `module.register` loads on the hooks' thread, once for each layer. The program waits for it,
 * so the rest is loaded only when a hook is first called, which in CommonJS may be never.
 */
import { createRequire } from 'node:module';
import type { HooksData, ThreadHooks, threadHooks } from './module-hooks.ts';

const layer = Number(new URL(import.meta.url).search.slice(1));
let data: HooksData | undefined;
let loaded: ThreadHooks | undefined;

function hooks(): ThreadHooks {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  // Half the size of install.cjs, since this thread needs no recorder.
  const bundle = require('./module-hooks.cjs') as { threadHooks: typeof threadHooks };
  return (loaded = bundle.threadHooks(layer, data));
}

export function initialize(given: HooksData | undefined): void {
  data = given;
}

export const resolve: ThreadHooks['resolve'] =
  layer === 0 ? (...args) => hooks().resolve!(...args) : undefined;
export const load: ThreadHooks['load'] = (...args) => hooks().load(...args);

/** What `import 'typescript'` becomes in our CommonJS bundles. Each run after an edit has to load it. */
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { loadBundle } from './load-bundle.ts';
import { currentSession } from '../session/session.ts';

export function loadTypeScript(bundle: string): unknown {
  const require = createRequire(bundle);
  const file = require.resolve('typescript');
  // ts-node and its like may have loaded this very copy.
  if (require.cache[file]?.loaded) return require(file);
  return loadBundle(file, currentSession()?.root ?? process.cwd(), { purpose: basename(bundle) });
}

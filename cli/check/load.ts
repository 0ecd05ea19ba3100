import { createRequire } from 'node:module';
import type * as Loader from '../../tracer/hosts/cache/load-bundle.ts';
import type * as Bundle from './bundle.ts';

/** Importing TypeScript takes longer than checking a small project, so both come from bytecode. */
export function loadCheck(): typeof Bundle {
  const require = createRequire(import.meta.url);
  const { loadBundle } = require('../../tracer/hosts/cache/load-bundle.cjs') as typeof Loader;
  return loadBundle(require.resolve('./bundle/check.cjs'), process.cwd());
}

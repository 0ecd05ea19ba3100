import { join } from 'node:path';
import { buildSync } from 'esbuild';

/** `initrace/runtime.global.js`, built from the source, so that no test runs a stale one. */
export const recorderScript = buildSync({
  entryPoints: [join(import.meta.dirname, '../../tracer/runtime/global.ts')],
  bundle: true,
  format: 'iife',
  target: 'es2022',
  write: false,
}).outputFiles[0]!.text;

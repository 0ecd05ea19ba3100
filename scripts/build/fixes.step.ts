/** What a report loads when a finding has a remedy: one file that `require` can load at any time. */
import { bundle } from './output.ts';

await bundle({
  entryPoints: ['tracer/analysis/fixes/suggest.ts'],
  outfile: 'dist/tracer/analysis/fixes/suggest.cjs',
  platform: 'node',
  format: 'cjs',
  external: ['typescript'],
});

/** What a report loads when a finding has a remedy: one file that `require` can load at any time. */
import { asCommonJs, bindTypeScript } from './for-node.ts';
import { bundle } from './output.ts';

await bundle({
  ...asCommonJs,
  entryPoints: ['tracer/fixes/suggest.ts'],
  outfile: 'dist/tracer/fixes/suggest.cjs',
  plugins: [bindTypeScript],
});

/** All that `initrace check` loads, as one file. */
import { asCommonJs, bindTypeScript } from './for-node.ts';
import { bundle } from './output.ts';

await bundle({
  ...asCommonJs,
  entryPoints: ['cli/check/bundle.ts'],
  outfile: 'dist/cli/check/bundle/check.cjs',
  plugins: [bindTypeScript],
});

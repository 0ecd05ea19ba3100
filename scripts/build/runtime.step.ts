import { bundle } from './output.ts';

await bundle({
  entryPoints: ['tracer/runtime/global.ts'],
  outfile: 'dist/runtime.global.js',
  format: 'iife',
});

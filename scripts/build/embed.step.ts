/** The embed exports nothing, so one file serves as a classic script and as a module. */
import { readFileSync } from 'node:fs';
import { bundle, writeOutput } from './output.ts';

await bundle({
  entryPoints: ['web/embed/embed.ts'],
  outfile: 'dist/embed.js',
  format: 'iife',
  minify: true,
});

// The page puts it into the HTML files that it exports.
writeOutput('dist/page/embed.js', readFileSync('dist/embed.js'));

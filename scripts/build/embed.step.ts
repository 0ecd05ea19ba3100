import { readFileSync } from 'node:fs';
import { bundle, writeOutput } from './output.ts';

await Promise.all([
  // These export nothing, so each serves as a classic script and as a module.
  bundle({
    entryPoints: { embed: 'web/embed/script.ts', 'embed-analysis': 'web/embed/analysis-script.ts' },
    outdir: 'dist',
    format: 'iife',
    minify: true,
  }),
  bundle({
    entryPoints: { index: 'web/embed/embed.ts' },
    outdir: 'dist/embed-module',
    chunkNames: '[name]',
    format: 'esm',
    splitting: true,
    minify: true,
  }),
]);

// The page puts it into the HTML files that it exports.
writeOutput('dist/page/embed.js', readFileSync('dist/embed.js'));

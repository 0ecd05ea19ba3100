/** The page that `initrace serve` shows. The playground, comparison and exports load on demand. */
import { readFileSync } from 'node:fs';
import { bundle, writeOutput } from './output.ts';

await bundle({
  entryPoints: ['web/app/main.ts'],
  outdir: 'dist/page',
  chunkNames: 'chunks/[name]-[hash]',
  format: 'esm',
  splitting: true,
  minify: true,
});

for (const file of ['index.html', 'icon.svg'])
  writeOutput(`dist/page/${file}`, readFileSync(`web/app/${file}`));

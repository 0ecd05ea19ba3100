/** Compiles each source file to the same path under dist/. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './output.ts';

const isSource = (file: string): boolean => /(?<!\.test|\.d)\.ts$/.test(file);

/** Vitest would wait for some 200 modules to load, so the plugin is one. */
const VITE_PLUGIN = 'tracer/hosts/vite/vite.ts';

await bundle({
  entryPoints: [VITE_PLUGIN],
  outfile: 'dist/tracer/hosts/vite/vite.js',
  format: 'esm',
  platform: 'node',
  packages: 'external',
});

await bundle({
  entryPoints: ['tracer', 'server', 'cli', 'web']
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter(isSource)
        .map((file) => join(folder, file)),
    )
    .filter((file) => file !== join(VITE_PLUGIN)),
  outdir: 'dist',
  outbase: '.',
  format: 'esm',
  platform: 'node',
  plugins: [
    {
      name: 'keep-imports',
      setup: (build) =>
        build.onResolve({ filter: /./ }, ({ kind, path }) =>
          kind === 'entry-point' ? null : { path: path.replace(/\.ts$/, '.js'), external: true },
        ),
    },
  ],
});

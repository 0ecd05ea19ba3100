/** Compiles each source file to the same path under dist/. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './output.ts';

const isSource = (file: string): boolean => /(?<!\.test|\.d)\.ts$/.test(file);

await bundle({
  entryPoints: ['tracer', 'server', 'cli', 'web']
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter(isSource)
        .map((file) => join(folder, file)),
    ),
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

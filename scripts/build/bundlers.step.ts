/** Bundles the code that runs inside a user's bundle or a test runner's sandbox. */
import { bundle, writeOutput } from './output.ts';

const embedded = 'tracer/hosts/bundlers/embedded';

await Promise.all([
  bundle({
    entryPoints: [`${embedded}/program.ts`, `${embedded}/vitest-worker.ts`],
    outdir: `dist/${embedded}`,
    entryNames: '[name].bundle',
    platform: 'node',
    format: 'iife',
    globalName: 'embedded',
    minify: true,
    // A bundler may indent each line, which would change a template that spans lines.
    supported: { 'template-literal': false },
    // Only functions that these bundles leave out use it.
    logOverride: { 'empty-import-meta': 'silent' },
    plugins: [
      {
        // The user's bundler must find no import to resolve, or to miss in a browser.
        name: 'builtins-at-run-time',
        setup(build) {
          build.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'builtin' }));
          build.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
            contents: `module.exports = process.getBuiltinModule('${path}');`,
          }));
        },
      },
    ],
  }),
  bundle({
    entryPoints: ['tracer/hosts/jest/sandbox.ts'],
    outfile: 'dist/tracer/hosts/jest/recorder.cjs',
    format: 'iife',
  }),
]);

// Jest runs a `.js` module that is not in node_modules through the project's transformer.
for (const name of ['jest', 'framework', 'transformer']) {
  writeOutput(`dist/tracer/hosts/jest/${name}.mjs`, `export { default } from './${name}.js';\n`);
}

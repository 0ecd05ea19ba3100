/** Bundles the code that runs inside a user's bundle or a test runner's sandbox. */
import { skipInDebuggers } from '../../tracer/hosts/session/debuggers.ts';
import { bundle, writeOutput } from './output.ts';

const embedded = [
  'bundlers/embedded/program',
  'test-runners/vitest/worker',
  'test-runners/vitest/page',
  'test-runners/karma/page',
];

await Promise.all([
  bundle({
    entryPoints: embedded.map((module) => `tracer/hosts/${module}.ts`),
    outdir: 'dist/tracer/hosts',
    outbase: 'tracer/hosts',
    entryNames: '[dir]/[name].bundle',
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
    entryPoints: ['tracer/hosts/test-runners/jest/sandbox.ts'],
    outfile: 'dist/tracer/hosts/test-runners/jest/recorder.cjs',
    footer: { js: skipInDebuggers('recorder.cjs', 'node') },
    format: 'iife',
  }),
]);

// Jest runs a `.js` module that is not in node_modules through the project's transformer.
// Jest 26 and older `require` their runner, and take no `default` from it.
for (const name of ['jest', 'framework']) {
  writeOutput(
    `dist/tracer/hosts/test-runners/jest/${name}.mjs`,
    `export { default, default as 'module.exports' } from './${name}.js';\n`,
  );
}

import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const notTests = ['**/node_modules/**', 'tests/fixtures/**', 'tests/cases/**'];
/** Heavy frameworks, and the matrices of other versions of Node, bundlers and test runners. */
const stacks = [
  'tests/stacks/**/*.test.ts',
  'tests/bundlers/{bundler-versions,coverage,frameworks,runner-versions,runtimes}.test.ts',
  'tests/node/{hooks-thread,versions,yarn-pnp}.test.ts',
];
/** These run from the source, in one process each. The others need `dist/`. */
const quick = [
  'tracer/{trace,syntax,transform,predict,analysis,fixes}/**/*.test.ts',
  'tests/transparency/{behaviour,overflow,positions}.test.ts',
  'tests/findings/{advice,cases-in-process,clean,cycles,interrupted,invariance,kinds,late-uses,named-cases,readers,recording,variables,variations,watch}.test.ts',
];

export default defineConfig({
  test: {
    // Most tests start real compilers and browsers; these only stop a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // A test often waits for a process or a page, so two cores are worth two workers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Under `npm test`, initrace would take each program that we trace for a test run.
    env: { npm_lifecycle_event: '' },
    projects: [
      { extends: true, test: { name: 'quick', include: quick, isolate: false } },
      {
        extends: true,
        test: {
          name: 'built',
          include: ['{tracer,server,web,cli,tests}/**/*.test.ts'],
          exclude: [...notTests, ...stacks, ...quick],
        },
      },
      {
        extends: true,
        test: { name: 'stacks', include: stacks, testTimeout: 600_000, hookTimeout: 600_000 },
      },
    ],
  },
});

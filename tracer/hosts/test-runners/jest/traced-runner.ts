/**
 * A runner is the one part of Jest that sees a project's whole configuration, presets applied,
 * before any test starts, and that hears when the last one ends.
 */
import { createRequire } from 'node:module';
import { Instrumenter, scopeOf } from '../../bundlers/instrumenter.ts';
import type { Options } from '../../bundlers/options.ts';
import { accepts } from '../../bundlers/versions.ts';
import { manifestOf } from '../../project/packages.ts';
import { logsTests, logTest } from '../passed-tests.ts';
import { TestRun } from '../test-run.ts';
import { exportOf, tracedConfig, type Settings } from './config.ts';
import { RUN_VARIABLE } from './run-session.ts';

interface Test {
  path: string;
  context: {
    config: Settings;
    hasteFS: { getDependencies(file: string): string[] | null };
    resolver: { resolveModule(from: string, specifier: string): string };
  };
}

interface FileResult {
  testResults: { ancestorTitles: string[]; title: string; status: string }[];
}

export interface Runner {
  on?(event: 'test-file-success', listener: (given: [Test, FileResult]) => void): () => void;
  runTests(tests: Test[], ...rest: unknown[]): Promise<void>;
}

/** The parts of one installation of Jest. */
export interface Jest {
  version: string | undefined;
  Runner: { new (globalConfig: unknown, context: unknown): Runner; prototype: Runner };
  runtimePath: string;
}

/** `core` is a file of @jest/core. */
export function jestAt(core: string): Jest {
  const runnerPath = createRequire(core).resolve('jest-runner');
  const require = createRequire(runnerPath);
  return {
    version: manifestOf(runnerPath, ({ version }) => version)?.version,
    Runner: exportOf(require(runnerPath)),
    runtimePath: require.resolve('jest-runtime'),
  };
}

/** The imports between the traced files that the tests can reach. */
function* importsOf(tests: Test[], instrumenter: Instrumenter): Generator<[string, string]> {
  const reached = new Map(tests.map(({ path, context }) => [path, context]));
  for (const [from, context] of reached) {
    for (const specifier of context.hasteFS.getDependencies(from) ?? []) {
      let to: string;
      try {
        to = context.resolver.resolveModule(from, specifier);
      } catch {
        continue; // A built-in, a virtual mock, or an error that the test has reported.
      }
      if (!instrumenter.traces(to)) continue;
      if (!reached.has(to)) reached.set(to, context);
      yield [from, to];
    }
  }
}

function logResults([{ path }, { testResults }]: [Test, FileResult]): void {
  for (const { ancestorTitles, title, status } of testResults) {
    logTest(path, [...ancestorTitles, title], status === 'passed');
  }
}

/** Makes a runner, or the prototype of runners, trace its tests. */
export function traceRunner(runner: Runner, jest: Jest, options: Options, root: string): void {
  if (!accepts('Jest', jest.version)) return;
  const { runTests } = runner;
  runner.runTests = async function (tests, ...rest) {
    // Under `initrace run`, a runner from the configuration has been here first.
    if (tests.some(({ context }) => 'initrace' in context.config)) {
      return runTests.call(this, tests, ...rest);
    }
    const scope = scopeOf(options, root);
    const run = new TestRun(scope, 'jest', options.server);
    const contexts = new Map(
      [...new Set(tests.map(({ context }) => context))].map((context) => [
        context,
        { ...context, config: tracedConfig(context.config, scope, jest.runtimePath) },
      ]),
    );
    process.env[RUN_VARIABLE] = JSON.stringify(run.session);
    const stopLogging = logsTests ? this.on?.('test-file-success', logResults) : undefined;
    try {
      const traced = tests.map((test) => ({ ...test, context: contexts.get(test.context)! }));
      await runTests.call(this, traced, ...rest);
      await run.report(importsOf(tests, new Instrumenter(scope)));
    } finally {
      stopLogging?.();
      delete process.env[RUN_VARIABLE];
      run.close();
    }
  };
}

/** Under `initrace run`: traces Jest's own runner, and with it those that extend it. */
export function adoptJest(core: string): void {
  const jest = jestAt(core);
  traceRunner(jest.Runner.prototype, jest, {}, process.cwd());
}

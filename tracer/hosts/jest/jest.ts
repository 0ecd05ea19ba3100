/**
 * `runner: 'initrace/jest'`. A runner is the one setting that sees a project's whole configuration,
 * presets applied, before any test starts, and that hears when the last one ends.
 */
import { createRequire } from 'node:module';
import { InputError } from '../../trace/input-error.ts';
import { Instrumenter, scopeOf } from '../bundlers/instrumenter.ts';
import { checkOptions, type Options } from '../bundlers/options.ts';
import { TestRun } from '../bundlers/test-run.ts';
import { tracedConfig, type Settings } from './config.ts';
import { RUN_VARIABLE } from './run-session.ts';

export type { Options };

interface Test {
  path: string;
  context: {
    config: Settings;
    hasteFS: { getDependencies(file: string): string[] | null };
    resolver: { resolveModule(from: string, specifier: string): string };
  };
}

interface Runner {
  on(event: string, listener: unknown): () => void;
  runTests(tests: Test[], ...rest: unknown[]): Promise<void>;
}

/** The runner of the Jest that is running, wherever initrace is installed. */
function jestRunner(): new (globalConfig: unknown, context: unknown) => Runner {
  const require = createRequire(import.meta.url);
  const core = Object.keys(require.cache).find((file) => /[\\/]@jest[\\/]core[\\/]/.test(file));
  return createRequire(core ?? import.meta.url)('jest-runner').default;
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

export default class InitraceRunner {
  readonly supportsEventEmitters = true;
  readonly #runner: Runner;
  readonly #root: string;
  readonly #options: Options;

  constructor(globalConfig: { rootDir: string }, context: unknown, options?: Options) {
    this.#options = checkOptions(options);
    this.#root = globalConfig.rootDir;
    this.#runner = new (jestRunner())(globalConfig, context);
  }

  /** Jest calls this if the module is named under `transform`. */
  static createTransformer(): never {
    throw new InputError(
      "initrace/jest is a runner. Leave `transform` as it was, and add `runner: 'initrace/jest'`.",
    );
  }

  on(event: string, listener: unknown): () => void {
    return this.#runner.on(event, listener);
  }

  async runTests(tests: Test[], ...rest: unknown[]): Promise<void> {
    const scope = scopeOf(this.#options, this.#root);
    const run = new TestRun(scope, 'jest', this.#options.server);
    const contexts = new Map(
      [...new Set(tests.map(({ context }) => context))].map((context) => [
        context,
        { ...context, config: tracedConfig(context.config, scope) },
      ]),
    );
    process.env[RUN_VARIABLE] = JSON.stringify(run.session);
    try {
      const traced = tests.map((test) => ({ ...test, context: contexts.get(test.context)! }));
      await this.#runner.runTests(traced, ...rest);
      await run.report(importsOf(tests, new Instrumenter(scope)));
    } finally {
      delete process.env[RUN_VARIABLE];
      run.close();
    }
  }
}

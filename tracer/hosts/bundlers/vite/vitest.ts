/** The plugin in Vitest. */
import type { Plugin } from 'vite';
import type { InlineConfig, Vitest, VitestPluginContext } from 'vitest/node';
import { splitAtPackage } from '../../shared/packages.ts';
import type { Instrumenter } from '../instrumenter.ts';
import type { Options } from '../options.ts';
import { embed } from '../recorder-script.ts';
import { TestRun } from '../test-run.ts';
import { importsIn } from './module-graph.ts';

const RUNNER = '/@initrace/runner.js';

/** The projects of one Vitest share a run. */
const runs = new WeakMap<object, TestRun>();

function runOf(vitest: Vitest, instrumenter: Instrumenter, options: Options): TestRun {
  const known = runs.get(vitest.config);
  if (known) return known;
  const run = new TestRun(instrumenter.scope, 'vitest', options.server);
  runs.set(vitest.config, run);
  vitest.config.reporters.push({
    onTestRunEnd() {
      const environments = vitest.projects.flatMap(({ vite }) => Object.values(vite.environments));
      const imports = [...importsIn(environments)];
      return run.report(imports.filter((pair) => pair.every((file) => instrumenter.traces(file))));
    },
  });
  vitest.onClose(run.close);
  return run;
}

/** Vitest leaves packages to Node unless a pattern inlines them. This one asks the filter. */
function includedPackages(instrumenter: () => Instrumenter): RegExp {
  const test = (file: string): boolean =>
    Boolean(splitAtPackage(file)) && instrumenter().traces(file);
  return Object.assign(/initrace-include/, { test });
}

export function vitestPlugin(
  options: Options,
  instrumenterFor: (root?: string) => Instrumenter,
): Plugin & { configureVitest(context: VitestPluginContext): void } {
  let runnerModule = '';
  return {
    name: 'initrace:vitest',
    enforce: 'pre',
    config(config) {
      const deps = ((((config as { test?: InlineConfig }).test ??= {}).server ??= {}).deps ??= {});
      if (deps.inline === true) return;
      deps.inline = [...(deps.inline ?? []), includedPackages(instrumenterFor)];
    },
    configureVitest({ vitest, project: { config } }) {
      const instrumenter = instrumenterFor(vitest.config.root);
      const { session } = runOf(vitest, instrumenter, options);
      instrumenter.session = session;
      if (config.runner === RUNNER || config.mode === 'benchmark') return;
      const base = config.runner
        ? `import Base from ${JSON.stringify(config.runner)};`
        : `import * as vitest from 'vitest';
           const Base = vitest.TestRunner ?? (await import('vitest/runners')).VitestTestRunner;`;
      const argument = `{ Base, session: ${JSON.stringify({ ...session, values: instrumenter.scope.values })} }`;
      runnerModule = `${base}\nexport default ${embed('vitest-worker')}(${argument});`;
      config.runner = RUNNER;
    },
    resolveId: (id) => (id === RUNNER ? id : null),
    load: (id) => (id === RUNNER ? runnerModule : null),
  };
}

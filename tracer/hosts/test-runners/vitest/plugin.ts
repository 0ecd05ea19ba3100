/** The plugin in Vitest. */
import type { Plugin } from 'vite';
import type { InlineConfig, TestCase, TestProject, Vitest, VitestPluginContext } from 'vitest/node';
import { parseTrace } from '../../../trace/parse.ts';
import type { Instrumenter } from '../../bundlers/instrumenter.ts';
import type { Options } from '../../bundlers/options.ts';
import { embed } from '../../bundlers/recorder-script.ts';
import { fileOf } from '../../bundlers/rollup-hooks.ts';
import { runningVersion } from '../../bundlers/versions.ts';
import { importsIn } from '../../bundlers/module-graph.ts';
import { skipInDebuggers } from '../../session/debuggers.ts';
import { splitAtPackage } from '../../project/packages.ts';
import { withForwardSlashes } from '../../project/paths.ts';
import { currentSession } from '../../session/session.ts';
import { handIn, reportGap } from '../../session/spool.ts';
import { builtFile } from '../built-files.ts';
import { logTest } from '../passed-tests.ts';
import { TestRun } from '../test-run.ts';
import { watchCoverageOf } from './coverage.ts';
import type { PageSettings } from './page.ts';
import type { WorkerSettings } from './worker.ts';

const RUNNER = '/@initrace/runner.js';
const PAGE_SETUP = '/@initrace/setup.js';
const GLOBAL_SETUP = '/@initrace/global-setup.js';
const COMMAND = '__initraceHandIn';

/** Vitest 3.0 has no `configureVitest` hook, but it hands each project to its global setup. */
const LATE_SETUP = `export default (project) =>
  project.vite.config.plugins.find(({ name }) => name === 'initrace:vitest').api.setUpLate(project);`;

const isOwnModule = (id: string): boolean =>
  id.startsWith(RUNNER) || id.endsWith(PAGE_SETUP) || id.endsWith(GLOBAL_SETUP);

/** The projects of one Vitest share a run. A changed configuration starts another. */
let current: { config: object; run: TestRun } | undefined;

function startRun(
  vitest: Vitest,
  instrumenter: Instrumenter,
  options: Options,
  reporters: unknown[],
): void {
  if (current?.config === vitest.config) return;
  const run = new TestRun(instrumenter.scope, 'vitest', options.server);
  current = { config: vitest.config, run };
  watchCoverageOf(vitest);
  reporters.push({
    onTestCaseResult: (test: TestCase) =>
      logTest(test.module.moduleId, [test.fullName], test.result().state === 'passed'),
    onTestRunEnd() {
      const servers = new Set(
        vitest.projects.map((project) => project.browser?.vite ?? project.vite),
      );
      const imports = [...servers].flatMap((server) => [...importsIn(server)]);
      return run.report(imports.filter((pair) => pair.every((file) => instrumenter.traces(file))));
    },
  });
  vitest.onClose(run.close);
}

/** Vitest leaves packages to Node unless a pattern inlines them. This one asks the filter. */
function includedPackages(instrumenter: () => Instrumenter): RegExp {
  const test = (file: string): boolean =>
    Boolean(splitAtPackage(file)) && instrumenter().traces(file);
  return Object.assign(/initrace-include/, { test });
}

/** `base` is the project's own runner, if it has one. */
function runnerModule(base: string | null, settings: WorkerSettings): string {
  const hasOwnEntry = parseFloat(runningVersion('vitest', settings.session.root) ?? '') < 4.1;
  const usual = hasOwnEntry
    ? "{ VitestTestRunner as Base } from 'vitest/runners'"
    : "{ TestRunner as Base } from 'vitest'";
  return `import ${base ? `Base from ${JSON.stringify(base)}` : usual};
    export default ${embed('test-runners/vitest/worker')}(Base, ${JSON.stringify(settings)});${skipInDebuggers('vitest-worker.js', 'node')}`;
}

export function vitestPlugin(
  options: Options,
  instrumenterFor: (root?: string) => Instrumenter,
): Plugin & { configureVitest(context: VitestPluginContext): void } {
  function traceProject({ vitest, config }: TestProject, reporters: unknown[]): void {
    startRun(vitest, instrumenterFor(vitest.config.root), options, reporters);
    const { session } = current!.run;
    instrumenterFor().session = session;
    const { enabled, provider } = vitest.config.coverage;
    if (config.browser.enabled) {
      const setup = withForwardSlashes(config.root) + PAGE_SETUP;
      if (!config.setupFiles.includes(setup)) config.setupFiles = [setup, ...config.setupFiles];
      // Other setup files may load traced code, which has to find the recorder there.
      config.sequence = { ...config.sequence, setupFiles: 'list' };
      if (!enabled || provider !== 'v8') return;
      reportGap(
        session,
        "In Vitest's browser mode, the files that V8 coverage measures run untraced. Turn coverage off, or use the istanbul provider.",
      );
    } else if (config.experimental?.viteModuleRunner === false) {
      // Under `initrace run`, Node's module hooks trace such a project.
      if (currentSession()) return;
      reportGap(session, 'Without `viteModuleRunner`, Vitest uses no plugin. Use `initrace run`.');
    } else if (!config.runner?.startsWith(RUNNER) && config.mode !== 'benchmark') {
      const query = config.runner ? `?${new URLSearchParams({ base: config.runner })}` : '';
      config.runner = RUNNER + query;
    }
  }

  return {
    name: 'initrace:vitest',
    enforce: 'pre',
    config(config) {
      const test = ((config as { test?: InlineConfig }).test ??= {});
      const deps = ((test.server ??= {}).deps ??= {});
      if (deps.inline !== true) {
        deps.inline = [...(deps.inline ?? []), includedPackages(instrumenterFor)];
      }
      if (test.browser) {
        (test.browser.commands ??= {})[COMMAND] = (_, frame: string, trace: string) =>
          void handIn(current!.run.session, parseTrace(trace), frame);
      }
      if (runningVersion('vitest', config.root)?.startsWith('3.0.')) {
        test.globalSetup = [`.${GLOBAL_SETUP}`, test.globalSetup ?? []].flat();
      }
    },
    configureVitest(context) {
      traceProject(context.project, context.vitest.config.reporters);
      // A module from Vitest's own cache would pass no plugin.
      const { defineCacheKeyGenerator = context.experimental_defineCacheKeyGenerator } =
        context as {
          defineCacheKeyGenerator?: typeof context.experimental_defineCacheKeyGenerator;
        };
      defineCacheKeyGenerator?.(({ id }) =>
        isOwnModule(id) || instrumenterFor().traces(fileOf(id)) ? false : undefined,
      );
    },
    api: {
      setUpLate: (project: TestProject) =>
        traceProject(project, (project.vitest as unknown as { reporters: unknown[] }).reporters),
    },
    resolveId: (id) => (isOwnModule(id) ? id : null),
    load(id) {
      if (!isOwnModule(id)) return null;
      if (id.endsWith(GLOBAL_SETUP)) return LATE_SETUP;
      const session = { ...current!.run.session, ...instrumenterFor().scope };
      if (id.endsWith(PAGE_SETUP)) {
        const root = withForwardSlashes(session.root);
        const settings: PageSettings = { root, values: session.values, command: COMMAND };
        return `${embed('test-runners/vitest/page')}(${JSON.stringify(settings)});`;
      }
      const base = new URLSearchParams(id.slice(RUNNER.length)).get('base');
      return runnerModule(base, { session, evaluation: builtFile('vitest-evaluation.cjs') });
    },
  };
}

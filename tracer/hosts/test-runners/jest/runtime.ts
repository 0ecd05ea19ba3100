/** Jest's `runtime`: the project's own, which loads each file through a transformer that traces. */
import { createRequire } from 'node:module';
import type { Profiler } from 'node:inspector';
import { exportOf, type TracedConfig } from './config.ts';
import { TracingTransformer, type Script, type ScriptTransformer } from './transformer.ts';

interface V8Result {
  codeTransformResult?: Script & { wrapperLength?: number };
  result: Profiler.ScriptCoverage;
}

interface Runtime {
  getAllV8CoverageInfoCopy(): V8Result[];
}

type Arguments = [
  config: TracedConfig,
  environment: unknown,
  resolver: unknown,
  transformer: ScriptTransformer,
  ...rest: unknown[],
];

/** One for each project: what it has instrumented serves all the test files of a worker. */
const transformers = new Map<string, TracingTransformer>();

export default class TracedRuntime {
  constructor(...[config, environment, resolver, own, ...rest]: Arguments) {
    const key = JSON.stringify(config);
    const tracing = transformers.get(key) ?? new TracingTransformer(config);
    transformers.set(key, tracing);
    const Base = exportOf<new (...given: Arguments) => Runtime>(
      createRequire(import.meta.url)(config.initrace.runtime),
    );
    const runtime = new Base(config, environment, resolver, tracing.around(own), ...rest);

    const takeCoverage = runtime.getAllV8CoverageInfoCopy.bind(runtime);
    runtime.getAllV8CoverageInfoCopy = () =>
      takeCoverage().map((entry) => {
        const { codeTransformResult: script, result } = entry;
        const plain = script && tracing.plainCoverage(script, result, script.wrapperLength ?? 0);
        if (!plain) return entry;
        return { codeTransformResult: { ...script, ...plain.script }, result: plain.coverage };
      });
    return runtime;
  }
}

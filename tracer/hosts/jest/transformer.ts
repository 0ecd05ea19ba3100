/** Jest's only `transform` while tracing: instruments a file, then hands it to the project's own. */
import { createHash } from 'node:crypto';
import remapping from '@jridgewell/remapping';
import { Instrumenter, type Instrumented } from '../bundlers/instrumenter.ts';
import { inputMapOf, withInlineMap } from '../shared/source-maps.ts';
import type { TracedConfig } from './config.ts';
import {
  loadCompilers,
  type Compiled,
  type Compiler,
  type TransformOptions,
} from './project-compilers.ts';
import { runSession } from './run-session.ts';

const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[^,\n]*;base64,(\S*)\s*$/;

/** Makes the compiler's map point past the instrumented code, into the source. */
function mapToSource(compiled: Compiled, input: Instrumented): Compiled {
  const inline = INLINE_MAP.exec(compiled.code);
  const outer = compiled.map ?? (inline && Buffer.from(inline[1]!, 'base64').toString());
  const maps = [outer, input.map].filter(Boolean) as Parameters<typeof remapping>[0];
  const map = { ...remapping(maps, () => null) };
  return { code: withInlineMap(compiled.code.slice(0, inline?.index), map), map };
}

interface Transformer {
  getCacheKey(source: string, file: string, options: TransformOptions): string;
  process(source: string, file: string, options: TransformOptions): Compiled;
  processAsync(source: string, file: string, options: TransformOptions): Promise<Compiled>;
}

async function createTransformer({ scope, own }: TracedConfig['initrace']): Promise<Transformer> {
  const compilerOf = await loadCompilers(own);
  const instrumenter = new Instrumenter(scope);
  instrumenter.session = runSession();

  /** Yields each text to compile, and is given the result: the same steps, awaited or not. */
  function* steps(source: string, file: string, compiler: Compiler): Generator<string, Compiled> {
    const result = instrumenter.instrument(source, file, inputMapOf(source, file));
    if (!result) return yield source;
    if (!compiler.checksTypes) return mapToSource(yield result.code, result);
    // Type errors must still fail the test, and other files must be checked against the source.
    yield source;
    const compiled = yield result.code;
    yield source;
    return mapToSource(compiled, result);
  }

  return {
    getCacheKey(source, file, options) {
      // Jest asks this for every file that it loads, also for one that it has cached.
      const traced = instrumenter.traces(file);
      const inputMap = traced ? inputMapOf(source, file) : undefined;
      if (traced) instrumenter.noteTraced(file, inputMap);
      const ownKey = compilerOf(file).cacheKey(source, file, options);
      const tracing = traced && [instrumenter.fingerprint(), inputMap];
      return createHash('sha1')
        .update(JSON.stringify([source, file, ownKey, options.instrument, tracing]))
        .digest('hex');
    },
    process(source, file, options) {
      const compiler = compilerOf(file);
      const work = steps(source, file, compiler);
      let step = work.next();
      while (!step.done) step = work.next(compiler.compile(step.value, file, options));
      return step.value;
    },
    async processAsync(source, file, options) {
      const compiler = compilerOf(file);
      const work = steps(source, file, compiler);
      let step = work.next();
      while (!step.done) step = work.next(await compiler.compileAsync(step.value, file, options));
      return step.value;
    },
  };
}

export default { createTransformer };

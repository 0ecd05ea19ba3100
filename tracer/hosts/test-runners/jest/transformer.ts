/**
 * Wraps Jest's ScriptTransformer, which picks the project's compiler, adds coverage counters and
 * caches. A file is instrumented before all that. Under coverage it is instrumented after, so that
 * nothing of ours is counted.
 */
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import remapping from '@jridgewell/remapping';
import { isComponent } from '../../bundlers/components.ts';
import { Instrumenter } from '../../bundlers/instrumenter.ts';
import { editedSource } from '../../project/edited-sources.ts';
import { existsSync, mkdirSync, readFileSync, writeAtomically } from '../../project/files.ts';
import { hash } from '../../project/hash.ts';
import { inputMapOf, withInlineMap } from '../../source-maps/source-maps.ts';
import { plainCoverage, type CoveredScript } from '../../cache/v8-coverage.ts';
import { RECORDER, type TracedConfig } from './config.ts';
import { runSession } from './run-session.ts';

export interface Script {
  code: string;
  originalCode: string;
  sourceMapPath: string | null;
}

interface TransformOptions {
  collectCoverage?: boolean;
  isInternalModule?: boolean;
}

type Transform<Result> = (file: string, options: TransformOptions, source: string) => Result;

export interface ScriptTransformer {
  transform: Transform<Script>;
  transformAsync: Transform<Promise<Script>>;
  /** Unlike `transform`, it does not answer from memory. */
  transformSource(file: string, source: string, options: object): unknown;
  shouldTransform(file: string): boolean;
  _getTransformer?(file: string): { transformer: object } | null;
}

/** The text for Jest to compile, and what turns Jest's result into the script to run. */
interface Plan {
  input: string;
  finish(compiled: Script): Script;
}

const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[^,\n]*;base64,\S*\s*$/;

const mapTextOf = ({ sourceMapPath }: Script): string | undefined =>
  sourceMapPath && existsSync(sourceMapPath) ? readFileSync(sourceMapPath, 'utf8') : undefined;

/** ts-jest, and the transformers that extend it. */
const checksTypes = (jest: ScriptTransformer, file: string): boolean =>
  jest.shouldTransform(file) &&
  'processWithTs' in (jest._getTransformer?.(file)?.transformer ?? {});

export class TracingTransformer {
  readonly #instrumenter: Instrumenter;
  readonly #mapFolder: string;
  /** By file, for as long as its source and the run stay the same. */
  readonly #plans = new Map<string, Plan & { source: string }>();
  /** By the code that runs. */
  readonly #covered = new Map<string, CoveredScript & { script: Script }>();
  #spool = '';

  constructor({ initrace, cacheDirectory }: TracedConfig) {
    this.#instrumenter = new Instrumenter(initrace.scope);
    this.#mapFolder = join(cacheDirectory, 'initrace');
  }

  around(jest: ScriptTransformer): ScriptTransformer {
    const session = (this.#instrumenter.session = runSession());
    // In watch mode, each round has to learn anew which files are traced.
    if (session.spool !== this.#spool) this.#plans.clear();
    this.#spool = session.spool;

    const transform: Transform<Script> = (file, options, source) => {
      if (file === RECORDER) return { code: source, originalCode: source, sourceMapPath: null };
      const { input, finish } = this.#planFor(jest, file, options, source);
      return finish(jest.transform(file, options, input));
    };
    const transformAsync: Transform<Promise<Script>> = async (file, options, source) => {
      const { input, finish } = this.#planFor(jest, file, options, source);
      return finish(await jest.transformAsync(file, options, input));
    };
    return Object.assign(Object.create(jest) as ScriptTransformer, { transform, transformAsync });
  }

  /** The script and the V8 coverage that an untraced run would have had, if they differ. */
  plainCoverage(
    { code }: Script,
    coverage: Profiler.ScriptCoverage,
    wrapperLength: number,
  ): { script: Script; coverage: Profiler.ScriptCoverage } | undefined {
    const covered = this.#covered.get(code);
    if (!covered) return undefined;
    const functions = plainCoverage(coverage.functions, { ...covered, offset: wrapperLength });
    return { script: covered.script, coverage: { ...coverage, functions } };
  }

  #planFor(jest: ScriptTransformer, file: string, options: TransformOptions, source: string): Plan {
    if (options.isInternalModule || !this.#instrumenter.traces(file)) {
      return { input: source, finish: (compiled) => compiled };
    }
    const known = this.#plans.get(file);
    if (known?.source === source) return known;
    const { input, finish } =
      options.collectCoverage || isComponent(file)
        ? this.#instrumentLast(file, source)
        : this.#instrumentFirst(jest, file, options, source);
    let last: { code: string; script: Script } | undefined;
    const finishOnce = (compiled: Script): Script => {
      if (last?.code !== compiled.code) last = { code: compiled.code, script: finish(compiled) };
      return last.script;
    };
    const plan = { source, input, finish: finishOnce };
    this.#plans.set(file, plan);
    return plan;
  }

  #instrumentFirst(jest: ScriptTransformer, file: string, options: object, source: string): Plan {
    const result = this.#instrumenter.instrument(source, file, inputMapOf(source, file));
    const edited = editedSource(file, source);
    if (!result) return { input: edited, finish: (compiled) => compiled };
    const finish = (compiled: Script): Script => {
      // Type errors must still fail the test, and other files must be checked against the source.
      // With the comment, Jest compiles this text whenever it has had to compile the one before.
      if (checksTypes(jest, file)) {
        const checked = `${edited}\n// ${hash(result.code)}`;
        jest.transformSource(file, checked, { ...options, instrument: false });
      }
      return this.#script(source, compiled.code, [file, mapTextOf(compiled) ?? ''], () => {
        const maps = [mapTextOf(compiled), result.map].filter(Boolean);
        return { ...remapping(maps as Parameters<typeof remapping>[0], () => null) };
      });
    };
    return { input: result.code, finish };
  }

  #instrumentLast(file: string, source: string): Plan {
    const finish = (script: Script): Script => {
      const { code: plain } = script;
      const map = mapTextOf(script);
      const inputMap = inputMapOf(map ? withInlineMap('', JSON.parse(map)) : plain, file);
      const result = this.#instrumenter.instrumentCompiled(plain, file, inputMap);
      if (!result) return script;
      const traced = this.#script(source, result.code, [file, map ?? plain], () => result.map);
      const { root } = this.#instrumenter.scope;
      const { mappings } = result.ownMap ?? result.map;
      this.#covered.set(traced.code, { root, file, plain, traced: traced.code, mappings, script });
      return traced;
    };
    return { input: editedSource(file, source), finish };
  }

  /** Jest reads a map from a file, and a debugger from the code. `inputs`: what else decides the map. */
  #script(originalCode: string, code: string, inputs: string[], makeMap: () => object): Script {
    const sourceMapPath = join(this.#mapFolder, `${hash(originalCode, code, ...inputs)}.map`);
    if (!existsSync(sourceMapPath)) {
      mkdirSync(this.#mapFolder, { recursive: true });
      writeAtomically(sourceMapPath, JSON.stringify(makeMap()));
    }
    const traced = withInlineMap(code.replace(INLINE_MAP, ''), readFileSync(sourceMapPath));
    return { code: traced, originalCode, sourceMapPath };
  }
}

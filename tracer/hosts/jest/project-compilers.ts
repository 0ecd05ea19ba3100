/** The project's own transformers, called as Jest would call them without initrace. */
import module from 'node:module';
import { loadConfigured, RECORDER, type Settings } from './config.ts';

export interface Compiled {
  code: string;
  map?: object | string | null;
}

export interface TransformOptions {
  config: object;
  configString: string;
  /** Whether Jest wants coverage of this file. */
  instrument: boolean;
}

type Call<Result> = (code: string, file: string, options: TransformOptions) => Result;

interface JestTransformer {
  createTransformer?(options: unknown): JestTransformer | Promise<JestTransformer>;
  getCacheKey?: Call<string>;
  process?: Call<Compiled>;
  processAsync?: Call<Promise<Compiled>>;
}

export interface Compiler {
  checksTypes: boolean;
  cacheKey: Call<string>;
  compile: Call<Compiled>;
  compileAsync: Call<Compiled | Promise<Compiled>>;
}

const plainCompiler = (compile: Call<Compiled>): Compiler => ({
  checksTypes: false,
  cacheKey: () => process.version,
  compile,
  compileAsync: compile,
});

const unchanged = plainCompiler((code) => ({ code }));

/** Jest strips the types of a file that has no transformer, where Node can. */
const { stripTypeScriptTypes: strip } = module as { stripTypeScriptTypes?(code: string): string };
const stripping = strip ? plainCompiler((code) => ({ code: strip(code) })) : unchanged;

async function loadCompiler(
  path: string,
  transformerConfig: unknown,
  own: Settings,
): Promise<Compiler> {
  const loaded = await loadConfigured<JestTransformer>(path);
  const transformer = (await loaded.createTransformer?.(transformerConfig)) ?? loaded;
  const configs = new WeakMap<object, object>();

  function ownOptions(options: TransformOptions): TransformOptions {
    // ts-jest keeps its compiler for as long as it sees the same object.
    if (!configs.has(options.config)) configs.set(options.config, { ...options.config, ...own });
    // Jest adds coverage afterwards.
    const replaced = { config: configs.get(options.config)!, transformerConfig, instrument: false };
    return { ...options, ...replaced };
  }

  const compile: Call<Compiled> = (code, file, options) => {
    if (!transformer.process)
      throw new Error(`The transformer ${path} has no synchronous process.`);
    return transformer.process(code, file, ownOptions(options));
  };
  return {
    // ts-jest, and the transformers that extend it.
    checksTypes: 'processWithTs' in transformer,
    cacheKey: (code, file, options) =>
      transformer.getCacheKey?.(code, file, ownOptions(options)) ?? options.configString,
    compile,
    compileAsync: (code, file, options) =>
      transformer.processAsync?.(code, file, ownOptions(options)) ?? compile(code, file, options),
  };
}

/** Returns the function that finds a file's compiler. */
export async function loadCompilers(own: Settings): Promise<(file: string) => Compiler> {
  const rules = await Promise.all(
    own.transform.map(async ([pattern, path, options]) => ({
      pattern: new RegExp(pattern),
      compiler: await loadCompiler(path, options, own),
    })),
  );
  const ignored = own.transformIgnorePatterns.map((pattern) => new RegExp(pattern));
  return (file) => {
    if (file === RECORDER || ignored.some((pattern) => pattern.test(file))) return unchanged;
    const rule = rules.find(({ pattern }) => pattern.test(file));
    return rule?.compiler ?? (/\.[cm]?ts$/.test(file) ? stripping : unchanged);
  };
}

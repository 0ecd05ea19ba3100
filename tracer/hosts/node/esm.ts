/**
 * The module hooks. Node has a synchronous and an asynchronous kind, so each hook is a generator
 * that yields its calls to the next hook, and a driver makes those calls either way.
 */
import { isBuiltin, type LoadFnOutput, type ResolveFnOutput } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeText } from '../../trace/decode.ts';
import { attempt, isFile, readFileSync } from '../project/files.ts';
import { isDependency } from '../project/filter.ts';
import { needsLowering } from '../project/paths.ts';
import { isViteForVitest, redirectForVitest, viteForVitest } from '../test-runners/adopt.ts';
import { commonJsFacade } from './commonjs-facade.ts';
import { hasRequireHook } from './commonjs.ts';
import { collectsCoverage } from './coverage.ts';
import { asProgramError } from './input-errors.ts';
import type { Pipeline } from './pipeline.ts';
import {
  isRelative,
  resolveAsTypeScript,
  sourceOfMissing,
  sourceOfOutput,
} from '../project/resolve.ts';

export interface HookContext {
  parentURL?: string | undefined;
  conditions: readonly string[];
  importAttributes?: { type?: string | undefined };
}

/** Yields the specifier or URL for the next hook, and gets its answer. */
type Steps<Output> = Generator<string, Output, Output>;
type Hook<Output> = (pipeline: Pipeline, input: string, context: HookContext) => Steps<Output>;

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;

export const isRequire = ({ conditions }: HookContext): boolean =>
  [...(conditions ?? [])].includes('require');

/** The URL of the source that a specifier means. In a URL, `#` and `?` end the path; to tsc they do not. */
function sourceUrl(specifier: string, parent: string): string | undefined {
  const isUrl = isRelative(specifier) || specifier.startsWith('file:');
  try {
    const literal = specifier.startsWith('file:')
      ? undefined
      : resolveAsTypeScript(specifier, parent);
    if (literal || !isUrl) return literal && pathToFileURL(literal).href;
    const url = new URL(specifier, pathToFileURL(parent));
    const source = resolveAsTypeScript(fileURLToPath(url), parent);
    return source && pathToFileURL(source).href + url.search + url.hash;
  } catch (error) {
    throw asProgramError(error);
  }
}

/** tsc and bundlers need no import attribute for JSON, and let each key be imported by name. */
const jsonOfSources = new Set<string>();

function jsonModule(url: string, file: string): string {
  // Node reports a file that is not JSON.
  const data: unknown = attempt(() => JSON.parse(decodeText(readFileSync(file))));
  const keys = typeof data === 'object' && !Array.isArray(data) ? Object.keys(data ?? {}) : [];
  const names = keys.filter((key) => key !== 'default').map((key) => JSON.stringify(key));
  return [
    `import data from ${JSON.stringify(url)} with { type: 'json' }; export default data;`,
    ...names.map((name, n) => `const _${n} = data[${name}]; export { _${n} as ${name} };`),
  ].join('\n');
}

function* resolveInProject(specifier: string, parent: string): Steps<ResolveFnOutput> {
  const isSource = needsLowering(parent);
  try {
    const resolved = yield (isSource && sourceUrl(specifier, parent)) || specifier;
    if (isSource && resolved.format === 'json') jsonOfSources.add(resolved.url);
    const file = fileOf(resolved.url);
    const source = file && sourceOfOutput(file, specifier, parent);
    return source ? yield pathToFileURL(source).href : resolved;
  } catch (error) {
    const missing = sourceOfMissing(error, specifier, parent);
    const url = sourceUrl(specifier, parent) ?? (missing && pathToFileURL(missing).href);
    // Between JavaScript files, Node's rules hold.
    if (!url || !(isSource || needsLowering(fileURLToPath(url)))) throw error;
    return yield url;
  }
}

export const resolve: Hook<ResolveFnOutput> = function* (pipeline, specifier, context) {
  if (isViteForVitest(context.parentURL)) return { url: specifier, shortCircuit: true };
  const parent = fileOf(context.parentURL);
  if (!parent || isBuiltin(specifier)) return yield specifier;
  const isOurs = !isDependency(pipeline.session.root, parent) || needsLowering(parent);
  const resolved =
    pipeline.lowers && isOurs ? yield* resolveInProject(specifier, parent) : yield specifier;
  const file = fileOf(resolved.url);
  if (file) pipeline.noticeImport(parent, file);
  return { ...resolved, url: redirectForVitest(specifier, context.parentURL, resolved.url) };
};

function textOf(source: NonNullable<LoadFnOutput['source']>): string {
  if (typeof source === 'string') return source;
  const isView = ArrayBuffer.isView(source);
  return decodeText(
    isView
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source),
  );
}

/** The URLs whose source has passed `load`. */
const reached = new Set<string>();

export const load: Hook<LoadFnOutput> = function* (pipeline, url, context) {
  if (isViteForVitest(url))
    return { format: 'module', source: viteForVitest(url), shortCircuit: true };
  const file = fileOf(url);
  if (!file || hasRequireHook(file)) return yield url;
  if (jsonOfSources.has(url) && !context.importAttributes?.type && !isRequire(context))
    return { format: 'module', source: jsonModule(url, file), shortCircuit: true };
  pipeline.notice(file);
  const isLeftToOuterLayer = collectsCoverage && pipeline.outerLayers > 0;
  if (!isLeftToOuterLayer) reached.add(url);
  if (pipeline.lowers && needsLowering(file) && isFile(file)) {
    const { code, format } = pipeline.lower(file);
    const source = format === 'module' ? code : commonJsFacade(pipeline, file, code);
    return { format, source, shortCircuit: true };
  }
  const loaded = yield url;
  if (isLeftToOuterLayer) return loaded;
  const format = String(loaded.format);
  const isStripped = format.endsWith('typescript');
  // CommonJS is instrumented as it is compiled, after other require hooks have had their turn.
  if (!loaded.source || !(isStripped || format === 'module') || !pipeline.traces(file)) {
    return loaded;
  }
  const text = textOf(loaded.source);
  // A compiler that was registered before these hooks has had its turn already.
  const awaitsCompiler =
    needsLowering(file) && isFile(file) && text === decodeText(readFileSync(file));
  const consumer = isStripped ? 'type-stripping' : awaitsCompiler ? 'compiler' : 'engine';
  const route = { isModule: true, passesLoaders: pipeline.outerLayers > 0 };
  const source = pipeline.instrument(file, text, consumer, route);
  return source === undefined ? loaded : { ...loaded, source };
};

/** For a loader that reads files itself, as Playwright's does. Only the outermost layer acts. */
export const loadAfterOthers = (layer: number): Hook<LoadFnOutput> =>
  function* (pipeline, url, context) {
    const loaded = yield url;
    const file = fileOf(url);
    if (!file || !loaded.source || layer < pipeline.outerLayers || reached.has(url)) return loaded;
    const format = String(loaded.format);
    const isModule = format.startsWith('module');
    // Required CommonJS is instrumented as it is compiled.
    if (!isModule && (!format.startsWith('commonjs') || isRequire(context))) return loaded;
    pipeline.notice(file);
    if (!pipeline.traces(file)) return loaded;
    const consumer = format.endsWith('typescript') ? 'type-stripping' : 'engine';
    const source = pipeline.instrument(file, textOf(loaded.source), consumer, { isModule });
    return source === undefined ? loaded : { ...loaded, source };
  };

export function synchronously<Output>(hook: Hook<Output>, pipeline: Pipeline) {
  type Next = (input: string, context: HookContext) => Output;
  return (input: string, context: HookContext, next: Next): Output => {
    const steps = hook(pipeline, input, context);
    for (let step = steps.next(); ;) {
      if (step.done) return step.value;
      let answer: Output;
      try {
        answer = next(step.value, context);
      } catch (error) {
        step = steps.throw(error);
        continue;
      }
      step = steps.next(answer);
    }
  };
}

export type AsyncHook<Output> = (
  input: string,
  context: HookContext,
  next: (input: string, context: HookContext) => Promise<Output>,
) => Promise<Output>;

export function asynchronously<Output>(hook: Hook<Output>, pipeline: Pipeline): AsyncHook<Output> {
  return async (input, context, next) => {
    const steps = hook(pipeline, input, context);
    let step = steps.next();
    while (!step.done) {
      step = await next(step.value, context).then(
        (answer) => steps.next(answer),
        (error: unknown) => steps.throw(error),
      );
    }
    return step.value;
  };
}

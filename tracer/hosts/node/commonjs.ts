/** Hooks the CommonJS loader. These functions are undocumented, and every compiler hook uses them. */
import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import { decodeText } from '../../trace/decode.ts';
import { editedSource, isTrial } from '../project/edited-sources.ts';
import { readFileSync } from '../project/files.ts';
import { isDependency } from '../project/filter.ts';
import { needsLowering } from '../project/paths.ts';
import { adoptIfTestRunner } from '../test-runners/adopt.ts';
import { MAP_PLACEHOLDER } from '../compile/request.ts';
import { withTracedUpdates } from './hot-updates.ts';
import { asProgramError } from './input-errors.ts';
import { usesSyncHooks } from './node-version.ts';
import type { Pipeline } from './pipeline.ts';
import { withImportsOfRequiredEsm } from './require-esm.ts';
import { forceFieldsThroughHooks, isForcedOutput, loader, type Loadable } from './require-hooks.ts';
import { resolveAsTypeScript, sourceOfMissing, sourceOfOutput } from '../project/resolve.ts';
import { readingMaps } from './runtime-maps.ts';

/** Modules whose code is ready when it reaches `_compile`. */
const lowered = new WeakSet<Loadable>();

/** Whether another compiler, such as ts-node, is loading this file and expects it as it is written. */
export const hasRequireHook = (file: string): boolean =>
  Object.hasOwn(loader._cache[file] ?? {}, '_compile');

function hookCompile(pipeline: Pipeline): void {
  const compile = loader.prototype._compile;
  loader.prototype._compile = function _compile(source, file, format) {
    if (typeof file !== 'string' || !isAbsolute(file))
      return compile.call(this, source, file, format);
    pipeline.notice(file);
    adoptIfTestRunner(file);
    const given = source;
    if (!isForcedOutput(file, source) && pipeline.traces(file) && !lowered.has(this)) {
      // Node has read UTF-16 as if it were UTF-8.
      if (source.slice(0, 4).includes('\0')) source = decodeText(readFileSync(file));
      const consumer = format?.endsWith('typescript') ? 'type-stripping' : 'engine';
      source =
        pipeline.instrument(file, source, consumer, { isModule: format === 'module' }) ??
        withTracedUpdates(pipeline, source);
    }
    const mayBeEsm = !usesSyncHooks && format !== 'commonjs';
    const restore = mayBeEsm ? withImportsOfRequiredEsm(pipeline) : undefined;
    const isOurs = source !== given || lowered.has(this);
    const restoreMaps = readingMaps(isOurs && !source.endsWith(MAP_PLACEHOLDER));
    try {
      return compile.call(this, source, file, format);
    } finally {
      restore?.();
      restoreMaps();
      // Node resolves a specifier only once for each folder, so the resolve hook misses some edges.
      for (const { filename } of this.children ?? [])
        if (filename) pipeline.noticeImport(file, filename);
    }
  };
}

/** A compiler such as ts-node gets a file's text from Node's handler, and so gets the edited one. */
function serveEditsToRequireHooks(): void {
  const loadJavaScript = loader._extensions['.js']!;
  loader._extensions['.js'] = (module, file) => {
    const compile = module._compile;
    if (hasRequireHook(file)) {
      module._compile = (source, ...rest) =>
        compile.call(module, editedSource(file, source), ...rest);
    }
    loadJavaScript(module, file);
  };
}

const LINK_ERRORS = /^ERR_(?:MODULE_NOT_FOUND|UNKNOWN_FILE_EXTENSION|UNSUPPORTED_DIR_IMPORT)$/;

function hookExtensions(pipeline: Pipeline): void {
  const loadJavaScript = loader._extensions['.js']!;
  function loadTypeScript(module: Loadable, file: string): void {
    if (!pipeline.lowers || hasRequireHook(file)) return loadJavaScript(module, file);
    lowered.add(module);
    const { code, format } = pipeline.lower(file);
    if (format === 'commonjs' || usesSyncHooks) return void module._compile(code, file, format);
    try {
      module._compile(code, file, format);
    } catch (error) {
      // Node 20 links a required ES module without hooks, so it finds no TypeScript. Nothing ran.
      if (!LINK_ERRORS.test(String((error as { code?: unknown } | null)?.code))) throw error;
      module._compile(pipeline.lower(file, 'commonjs').code, file, 'commonjs');
    }
  }
  for (const extension of ['.ts', '.tsx', '.mts', '.cts', '.jsx']) {
    const descriptor = { value: loadTypeScript, writable: true, configurable: true };
    if (!loader._extensions[extension]) {
      Object.defineProperty(loader._extensions, extension, descriptor);
    }
  }
}

function resolveInProject(
  request: string,
  from: string,
  next: (request: string) => string,
): string {
  const isSource = needsLowering(from);
  const source = (): string | undefined => {
    try {
      return resolveAsTypeScript(request, from);
    } catch (error) {
      throw asProgramError(error);
    }
  };
  const preferred = isSource ? source() : undefined;
  try {
    // A folder's package.json may name another main file.
    const file = next(preferred && needsLowering(preferred) ? preferred : request);
    return sourceOfOutput(file, request, from) ?? file;
  } catch (error) {
    const found = preferred ?? source() ?? sourceOfMissing(error, request, from);
    if (found && (isSource || needsLowering(found))) return next(found);
  }
  // Fails again. Thrown anew from here, the error would quote this line when it is not caught.
  return next(request);
}

function hookResolve(pipeline: Pipeline): void {
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = function _resolveFilename(request, parent, ...rest) {
    const next = (specifier: string): string =>
      resolveFilename.call(this, specifier, parent, ...rest);
    const from = parent?.filename;
    if (!from || isBuiltin(request)) return next(request);
    const isOurs = !isDependency(pipeline.session.root, from) || needsLowering(from);
    const file = pipeline.lowers && isOurs ? resolveInProject(request, from, next) : next(request);
    pipeline.noticeImport(from, file);
    return file;
  };
}

export function hookCommonJs(pipeline: Pipeline): void {
  hookCompile(pipeline);
  if (isTrial) serveEditsToRequireHooks();
  // Some Node versions load .mjs by a path of its own, which skips `_compile`.
  loader._extensions['.mjs'] &&= (module, file) =>
    module._compile(readFileSync(file, 'utf8'), file, 'module');
  hookResolve(pipeline);
  if (pipeline.lowers) hookExtensions(pipeline);
  if (pipeline.session.fields) forceFieldsThroughHooks(pipeline);
}

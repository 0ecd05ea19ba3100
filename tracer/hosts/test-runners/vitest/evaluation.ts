/**
 * Under Vitest's V8 coverage, the server and the provider know only the plain code. A worker
 * instruments each module as it goes to `node:vm`, and translates the coverage as it comes from V8.
 */
import inspector, { type Profiler } from 'node:inspector';
import promisedInspector from 'node:inspector/promises';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { isInstrumented } from '../../../transform/marker.ts';
import { Instrumenter } from '../../bundlers/instrumenter.ts';
import { fileOf } from '../../bundlers/rollup-hooks.ts';
import type { Session } from '../../session/session.ts';
import { inputMapOf, withInlineMap } from '../../source-maps/source-maps.ts';
import { plainCoverage, type CoveredScript } from '../../cache/v8-coverage.ts';

/** Vitest evaluates a module as `'use strict';async (…)=>{{CODE\n}}`. */
const WRAPPED = /^('use strict';async \([^)]*\)=>\{\{)(.*)(\n\}\})$/s;

/** The tests' `globalThis`, which in a vm pool is not this module's. */
export interface TestRealm {
  Error: ErrorConstructor;
  __vitest_worker__?: {
    evaluatedModules?: { getModuleById(id: string): { meta?: { sourceMap?: string } } | undefined };
  };
}

/** By the name under which the script ran. */
const scripts = new Map<string, CoveredScript>();
let instrumenter: Instrumenter | undefined;
let realm: TestRealm | undefined;

function traced(script: string, options: unknown): string {
  const { filename } = (options ?? {}) as vm.ScriptOptions;
  const file = typeof filename === 'string' ? fileOf(filename) : '';
  if (!instrumenter?.traces(file)) return script;
  const [, opening, plain, closing] = WRAPPED.exec(script) ?? [];
  if (!opening || !plain || isInstrumented(plain)) return script;
  // Vitest 5 keeps a module's source map beside its code, and earlier versions in it.
  const map = realm?.__vitest_worker__?.evaluatedModules?.getModuleById(filename!)?.meta?.sourceMap;
  const mapComment = map && withInlineMap('', JSON.parse(map));
  const result = instrumenter.instrumentCompiled(
    plain,
    file,
    inputMapOf(mapComment ?? plain, file),
  );
  if (!result) return script;
  const { root } = instrumenter.scope;
  const { mappings } = result.ownMap ?? result.map;
  scripts.set(filename!, {
    root,
    file,
    plain,
    traced: result.code,
    mappings,
    offset: opening.length,
  });
  return opening + result.code + closing;
}

function hookVm(): void {
  const { runInThisContext, runInContext, Script } = vm;
  vm.runInThisContext = (code, options) => runInThisContext(traced(code, options), options);
  vm.runInContext = (code, context, options) =>
    runInContext(traced(code, options), context, options);
  vm.Script = new Proxy(Script, {
    construct: (target, [code, options], newTarget) =>
      Reflect.construct(target, [traced(code, options), options], newTarget),
  });
}

function translated(method: unknown, answer: unknown): unknown {
  if (method !== 'Profiler.takePreciseCoverage' || !answer) return answer;
  const result = (answer as Profiler.TakePreciseCoverageReturnType).result.map((script) => {
    const { url } = script;
    const known = scripts.get(url.startsWith('file:') ? nameOf(url) : url);
    return known ? { ...script, functions: plainCoverage(script.functions, known) } : script;
  });
  return { ...answer, result };
}

function nameOf(url: string): string {
  try {
    const path = fileURLToPath(url);
    return scripts.has(path) ? path : path.replaceAll('\\', '/');
  } catch {
    return url;
  }
}

type Post = (this: unknown, ...given: unknown[]) => unknown;

function hookInspector(): void {
  const withCallbacks = inspector.Session.prototype as { post: Post };
  const withPromises = promisedInspector.Session.prototype as { post: Post };
  const [post, promisedPost] = [withCallbacks.post, withPromises.post];
  withCallbacks.post = function (method, ...rest) {
    const given = rest.map((value) =>
      typeof value === 'function'
        ? (error: unknown, answer: unknown): unknown => value(error, translated(method, answer))
        : value,
    );
    return post.call(this, method, ...given);
  };
  withPromises.post = async function (method, ...rest) {
    return translated(method, await promisedPost.call(this, method, ...rest));
  };
}

const maps = new WeakMap<CoveredScript, TraceMap>();

/** A call site as it would be in the plain code, which is what Vitest has a source map of. */
function plainSite(site: NodeJS.CallSite): NodeJS.CallSite {
  const script = scripts.get(site.getFileName() ?? '');
  const [line, column] = [site.getLineNumber(), site.getColumnNumber()];
  if (!script || !line || !column) return site;
  const { file, mappings } = script;
  if (!maps.has(script)) {
    maps.set(script, new TraceMap({ version: 3, sources: [file], names: [], mappings }));
  }
  const found = originalPositionFor(maps.get(script)!, { line, column: column - 1 });
  if (found.line === null) return site;
  return new Proxy(site, {
    get(target, key): unknown {
      if (key === 'getLineNumber') return () => found.line;
      if (key === 'getColumnNumber') return () => found.column + 1;
      return Reflect.get(target, key)?.bind(target);
    },
  });
}

const hookedErrors = new WeakSet<ErrorConstructor>();

function hookStackTraces(errorClass: ErrorConstructor): void {
  const prepare = errorClass.prepareStackTrace;
  if (!prepare || hookedErrors.has(errorClass)) return;
  hookedErrors.add(errorClass);
  errorClass.prepareStackTrace = (error, sites) => prepare(error, sites.map(plainSite));
}

export function instrumentEvaluated(session: Session, testRealm: TestRealm): void {
  realm = testRealm;
  hookStackTraces(Error);
  hookStackTraces(realm.Error);
  if (instrumenter) return;
  instrumenter = new Instrumenter(session);
  instrumenter.session = session;
  hookVm();
  hookInspector();
}

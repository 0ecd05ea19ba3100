/** Runs a program of several files in this process, as CommonJS, in a new realm. */
import { createRequire, isBuiltin } from 'node:module';
import { EventEmitter } from 'node:events';
import { posix } from 'node:path';
import { format } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import ts from 'typescript';
import { analyze, instrument, parseTrace } from '../../tracer/index.ts';
import { recorderScript } from '../support/recorder.ts';

/** Splits a text at its `// file: NAME` lines. Without any, it is `main.ts`. */
export function filesIn(program: string): Record<string, string> {
  const parts = program.split(/^\/\/ file: (.+)\n/m).slice(1);
  if (parts.length === 0) return { 'main.ts': program };
  return Object.fromEntries(
    parts.flatMap((name, index) => (index % 2 ? [] : [[name, parts[index + 1]]])),
  );
}

/** A worker would outlive the test, so like a timer it never runs here. */
const builtIn = (specifier: string) =>
  specifier.endsWith('worker_threads')
    ? { Worker: EventEmitter }
    : createRequire(import.meta.url)(specifier);

export interface Variant {
  values?: 'types';
  /** Traces the compiler's output, through its source map. */
  compileTo?: ts.ScriptTarget;
}

export async function runFiles(
  files: Record<string, string>,
  options: ts.CompilerOptions = {},
  { values, compileTo }: Variant = {},
) {
  let stdout = '';
  const log = (...values: unknown[]) => void (stdout += `${format(...values)}\n`);
  const context = createContext({
    log,
    console: { log },
    queueMicrotask,
    setTimeout: () => 0,
    clearTimeout() {},
    setImmediate: (work: () => void) => setImmediate(() => runTurn(work)),
    process: { env: {} },
  });
  runInContext(recorderScript, context);
  const recorder = runInContext('__initrace', context);
  recorder.configure({ values });
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    ...options,
  };
  const modules = new Map<string, { exports: unknown }>();

  const compile = (text: string, fileName: string, more: ts.CompilerOptions = {}) =>
    ts.transpileModule(text, { fileName, compilerOptions: { ...compilerOptions, ...more } });

  function codeOf(filename: string) {
    const text = files[filename];
    if (filename.endsWith('.json')) return `module.exports = ${text}`;
    const isTraced = !filename.startsWith('node_modules/') || files.args?.includes('--include');
    if (isTraced && compileTo !== undefined) {
      const { target, useDefineForClassFields = target >= ts.ScriptTarget.ES2022 } =
        compilerOptions;
      const { outputText, sourceMapText } = compile(text, filename, {
        target: compileTo,
        useDefineForClassFields: useDefineForClassFields || !filename.endsWith('.ts'),
        sourceMap: true,
        inlineSources: true,
      });
      return instrument(outputText, {
        filename: filename.replace(/\.\w+$/, '.out.js'),
        inputMap: sourceMapText,
      }).code;
    }
    const code = isTraced ? instrument(text, { filename }).code : text;
    if (filename.endsWith('.ts')) return compile(code, filename).outputText;
    return /\b(import|export) /.test(text) ? compile(code, filename).outputText : code;
  }

  function load(path: string) {
    const filename = [
      path,
      path.replace(/\.js$/, '.ts'),
      `${path}.ts`,
      `${path}.js`,
      `${path}/index.ts`,
      `${path}/index.js`,
    ].find((name) => name in files)!;
    if (!modules.has(filename)) {
      const module = runInContext('({ exports: {} })', context);
      modules.set(filename, module);
      const compiled = codeOf(filename);
      const require = (specifier: string) =>
        isBuiltin(specifier)
          ? builtIn(specifier)
          : load(
              posix.join(
                specifier.startsWith('.') ? posix.dirname(filename) : 'node_modules',
                specifier,
              ),
            );
      runInContext(`(function (exports, module, require) {${compiled}\n})`, context)(
        module.exports,
        module,
        require,
      );
    }
    return modules.get(filename)!.exports;
  }

  let exitCode = 0;
  /** Nothing runs after an exception that nothing caught. */
  function runTurn(work: () => void) {
    try {
      if (exitCode === 0) work();
    } catch (error) {
      recorder.uncaught(error);
      exitCode = 1;
    }
  }
  runTurn(() => load(Object.keys(files).find((name) => name.startsWith('main.'))!));
  await new Promise((done) => setImmediate(done));
  const trace = parseTrace(JSON.stringify(recorder.snapshot()));
  return { stdout, exitCode, trace, ...analyze(trace) };
}

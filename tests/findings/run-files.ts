/** Runs a program of several files in this process, as CommonJS, in a new realm. */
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

export async function runFiles(files: Record<string, string>, options: ts.CompilerOptions = {}) {
  let stdout = '';
  const log = (...values: unknown[]) => void (stdout += `${format(...values)}\n`);
  const context = createContext({
    log,
    console: { log },
    queueMicrotask,
    process: { env: {} },
  });
  runInContext(recorderScript, context);
  const recorder = runInContext('__initrace', context);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    ...options,
  };
  const modules = new Map<string, { exports: unknown }>();

  function load(path: string) {
    const filename = ['', '.ts', '.js', '/index.ts']
      .map((ending) => path + ending)
      .find((name) => name in files)!;
    if (!modules.has(filename)) {
      const module = runInContext('({ exports: {} })', context);
      modules.set(filename, module);
      const { code } = instrument(files[filename], { filename });
      const compiled = filename.endsWith('.ts')
        ? ts.transpileModule(code, { compilerOptions }).outputText
        : code;
      const require = (specifier: string) => load(posix.join(posix.dirname(filename), specifier));
      runInContext(`(function (exports, module, require) {${compiled}\n})`, context)(
        module.exports,
        module,
        require,
      );
    }
    return modules.get(filename)!.exports;
  }

  let exitCode = 0;
  try {
    load(Object.keys(files).find((name) => name.startsWith('main.'))!);
  } catch (error) {
    recorder.uncaught(error);
    exitCode = 1;
  }
  await new Promise((done) => setImmediate(done));
  const trace = parseTrace(JSON.stringify(recorder.snapshot()));
  return { stdout, exitCode, trace, ...analyze(trace) };
}

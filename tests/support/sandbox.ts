/** Runs a one-file program in this process, plain or traced, each time in a new realm. */
import { createContext, Script } from 'node:vm';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { transformWithOxc } from 'vite';
import { analyze, instrument, parseTrace } from '../../tracer/index.ts';
import { recorderScript } from './recorder.ts';

const runtime = new Script(recorderScript);

export interface Setting {
  compiler?: 'tsc' | 'esbuild' | 'oxc' | 'none';
  fields?: 'define' | 'assign';
  target?: 'es2020' | 'es2022';
  legacyDecorators?: boolean;
  /** Whether instrument() is told how fields will be lowered. */
  told?: boolean;
  /** Code that runs first and is not instrumented. */
  library?: string;
  values?: 'preview' | 'types';
}

async function lower(code: string, setting: Setting) {
  const { compiler = 'tsc', target = 'es2022', legacyDecorators = false } = setting;
  const useDefineForClassFields = setting.fields !== 'assign';
  const compilerOptions = { useDefineForClassFields, experimentalDecorators: legacyDecorators };
  if (compiler === 'none') return code;
  if (compiler === 'esbuild') {
    return transformSync(code, { loader: 'ts', target, tsconfigRaw: { compilerOptions } }).code;
  }
  if (compiler === 'oxc') {
    const assign = !useDefineForClassFields;
    const options = {
      target: 'es2022',
      assumptions: { setPublicClassFields: assign },
      typescript: { removeClassFieldsWithoutInitializer: assign },
    };
    return (await transformWithOxc(code, '/main.ts', options)).code;
  }
  const scriptTarget = target === 'es2020' ? ts.ScriptTarget.ES2020 : ts.ScriptTarget.ES2022;
  return ts.transpileModule(code, { compilerOptions: { ...compilerOptions, target: scriptTarget } })
    .outputText;
}

async function run(code: string, setting: Setting, traced: boolean) {
  const output: string[] = [];
  const log = (...values: unknown[]) => void output.push(values.map(String).join(' '));
  const context = createContext({ log });
  if (traced) {
    runtime.runInContext(context);
    new Script('__initrace').runInContext(context).configure({ values: setting.values });
  }
  const recorder = traced ? new Script('__initrace').runInContext(context) : undefined;
  new Script(setting.library ?? '').runInContext(context);
  const script = new Script(await lower(code, setting));
  try {
    script.runInContext(context);
  } catch (error) {
    recorder?.uncaught(error);
    log('uncaught', error);
  }
  await new Promise((done) => setImmediate(done));
  return { output, recorder };
}

export async function runPlain(source: string, setting: Setting = {}) {
  return (await run(source, setting, false)).output;
}

export async function runTraced(source: string, setting: Setting = {}) {
  const filename = setting.compiler === 'none' ? 'main.js' : 'main.ts';
  const fields = setting.told ? (setting.fields ?? 'define') : undefined;
  const { output, recorder } = await run(
    instrument(source, { filename, fields }).code,
    setting,
    true,
  );
  const trace = parseTrace(JSON.stringify(recorder.snapshot()));
  return { output, trace, findings: analyze(trace).findings };
}

/** The findings that a program's `// finding: KIND [FIELD]` comments announce. */
export function markedFindings(source: string) {
  return source.split('\n').flatMap((line, index) => {
    const marks = /\/\/ finding: (.*)$/.exec(line)?.[1]?.split(', ') ?? [];
    return marks.map((mark) => `${mark} at ${index + 1}`);
  });
}

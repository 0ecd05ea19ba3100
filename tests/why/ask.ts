/** Runs a one-file program in this process, plain and with a name followed. */
import { createContext, Script } from 'node:vm';
import ts from 'typescript';
import { inquire } from '../../tracer/analysis/history/histories.ts';
import { analyze, instrument, parseTrace } from '../../tracer/index.ts';
import { recorderScript } from '../support/recorder.ts';

const runtime = new Script(recorderScript);

export interface Setting {
  /** Makes the program TypeScript, with these field semantics. */
  fields?: 'define' | 'assign';
  /** Code that runs first and is not instrumented. */
  library?: string;
  only?: boolean;
  values?: 'preview' | 'types';
}

async function run(code: string, { fields, library = '', values }: Setting, traced: boolean) {
  const output: string[] = [];
  const log = (...parts: unknown[]) => void output.push(parts.map(String).join(' '));
  const context = createContext({ log });
  if (traced) runtime.runInContext(context);
  const recorder = traced ? new Script('__initrace').runInContext(context) : undefined;
  recorder?.configure({ values });
  const attempt = 'function attempt(f) { try { log(f()) } catch (error) { log(error) } }';
  new Script(attempt + library).runInContext(context);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    useDefineForClassFields: fields === 'define',
  };
  const script = new Script(
    fields ? ts.transpileModule(code, { compilerOptions }).outputText : code,
  );
  try {
    script.runInContext(context);
  } catch (error) {
    recorder?.uncaught(error);
    log('uncaught', error);
  }
  await new Promise((done) => setImmediate(done));
  return { output, recorder };
}

export const runPlain = async (source: string, setting: Setting = {}) =>
  (await run(source, setting, false)).output;

export async function ask(name: string | undefined, source: string, setting: Setting = {}) {
  const filename = setting.fields ? 'main.ts' : 'main.js';
  const follow = name === undefined ? undefined : { name, only: setting.only };
  const { output, recorder } = await run(
    instrument(source, { filename, follow }).code,
    setting,
    true,
  );
  const trace = parseTrace(JSON.stringify(recorder.snapshot()));
  const inquiry = inquire(trace, name ?? 'nothing');
  const events = inquiry.histories.map((history) =>
    history.events.map(({ op, failed, value, empty, at, count }) =>
      [
        op,
        failed && 'fails',
        value ?? empty ?? '?',
        `@${at?.line ?? 'unseen'}`,
        count > 1 && `x${count}`,
      ]
        .filter(Boolean)
        .join(' '),
    ),
  );
  const answer = inquiry.histories[0]?.answer.sentences.join(' ');
  return { output, trace, inquiry, events, answer, findings: analyze(trace).findings };
}

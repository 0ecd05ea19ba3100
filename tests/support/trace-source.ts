import { createContext, runInContext } from 'node:vm';
import ts from 'typescript';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { buildStory } from '../../tracer/story/build.ts';
import { pickConstruction } from '../../tracer/story/pick.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { instrument } from '../../tracer/transform/instrument.ts';
import { recorderScript } from './recorder.ts';

interface Options {
  fields?: 'define' | 'assign';
  values?: 'preview' | 'types';
  /** A script that runs first and is not instrumented. */
  untraced?: string;
}

/** Traces scripts (one, or several by path) in a fresh context, without starting a process. */
export function traceSource(source: string | Record<string, string>, options: Options = {}) {
  const { fields = 'define', values = 'preview', untraced = '' } = options;
  const context = createContext({ console: { log() {} } });
  runInContext(recorderScript, context);
  context.__initrace.configure({ values });
  runInContext(untraced, context);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    useDefineForClassFields: fields === 'define',
  };
  const files = typeof source === 'string' ? { 'main.ts': source } : source;
  for (const [filename, text] of Object.entries(files)) {
    const { code } = instrument(text, { filename, fields });
    runInContext(ts.transpileModule(code, { compilerOptions }).outputText, context);
  }
  const trace = parseTrace(JSON.stringify(context.__initrace.snapshot()));
  const analysis = analyze(trace);
  const story = (className?: string) =>
    buildStory(trace, analysis, pickConstruction(trace, analysis, className)!);
  return { trace, analysis, story };
}

/** A base constructor calls an override, which reads a field that is not set yet. */
export const VIRTUAL_CALL = `abstract class Report {
  heading: string;
  constructor() {
    this.heading = \`[\${this.title()}]\`;
  }
  abstract title(): string;
}
class SalesReport extends Report {
  region = 'north';
  title() {
    return \`sales \${this.region}\`;
  }
}
new SalesReport();
`;

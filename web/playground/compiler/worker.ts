/** The compiler's thread. It only works on text, and never runs the program. */
import { worded } from '../../../tracer/analysis/remedy.ts';
import { editsByFile, applyEdits, hunksOf } from '../../../tracer/fixes/edit.ts';
import { Planner } from '../../../tracer/fixes/plan.ts';
import { walkInLanguages } from '../../../tracer/predict/languages/walk-languages.ts';
import type { Program } from '../program.ts';
import type { Compilation } from './compilation.ts';
import { compile } from './compile.ts';
import type { Planned, Request, SuggestionRequest } from './requests.ts';

function compileOrExplain(program: Program): Compilation {
  try {
    return compile(program);
  } catch (error) {
    return { modules: [], problems: [{ message: (error as Error).message }] };
  }
}

function suggest({ trace, finding, files = {} }: SuggestionRequest): Planned {
  const sources = new Map(Object.entries(files));
  const plan = new Planner(trace, { sources, findings: [finding] }).plan(finding);
  const { fix } = worded(plan.advice);
  if (!plan.edits) return { fix, refusal: plan.refusal };
  const hunks = [...editsByFile(plan.edits)].flatMap(([file, edits]) => {
    const text = files[file] ?? trace.files.find(({ path }) => path === file)!.text;
    return hunksOf(file, text, applyEdits(text, edits));
  });
  return { fix, suggestion: { edits: plan.edits, hunks, unsafe: plan.unsafe } };
}

addEventListener('message', ({ data, ports: [reply] }: MessageEvent<Request>) => {
  if ('languages' in data)
    reply!.postMessage(walkInLanguages(data.languages.trace, data.languages.construction));
  else
    reply!.postMessage('compile' in data ? compileOrExplain(data.compile) : suggest(data.suggest));
});

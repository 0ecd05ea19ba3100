/** The compiler's thread. It only works on text, and never runs the program. */
import { editsByFile, applyEdits, hunksOf } from '../../../tracer/fixes/edit.ts';
import { Planner } from '../../../tracer/fixes/plan.ts';
import type { Program } from '../program.ts';
import type { Compilation } from './compilation.ts';
import { compile } from './compile.ts';
import type { Request, Suggestion, SuggestionRequest } from './requests.ts';

function compileOrExplain(program: Program): Compilation {
  try {
    return compile(program);
  } catch (error) {
    return { modules: [], problems: [{ message: (error as Error).message }] };
  }
}

function suggest({ trace, finding, files = {} }: SuggestionRequest): Suggestion | undefined {
  const plan = new Planner(trace, { sources: new Map(Object.entries(files)) }).plan(finding);
  if (!('edits' in plan)) return undefined;
  const hunks = [...editsByFile(plan.edits)].flatMap(([file, edits]) => {
    const text = files[file] ?? trace.files.find(({ path }) => path === file)!.text;
    return hunksOf(file, text, applyEdits(text, edits));
  });
  return { edits: plan.edits, hunks };
}

addEventListener('message', ({ data, ports: [reply] }: MessageEvent<Request>) => {
  reply!.postMessage('compile' in data ? compileOrExplain(data.compile) : suggest(data.suggest));
});

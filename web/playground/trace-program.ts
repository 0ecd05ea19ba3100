import type { Trace } from '../../tracer/trace/format.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { askCompiler } from './compiler/client.ts';
import type { CompiledModule } from './compiler/compilation.ts';
import { ENTRY, type Place, type Problem, type Program } from './program.ts';
import type { Execution, Sandbox } from './sandbox/client.ts';
import { MAX_LINES, TIME_LIMIT_SECONDS } from './sandbox/limits.ts';
import type { PrintedLine } from './sandbox/protocol.ts';
import { originalPlace } from './source-maps.ts';

export interface Outcome {
  ending: Execution['ending'] | 'not-compiled';
  problems: Problem[];
  printed: PrintedLine[];
  trace?: Trace;
}

function innermostPlace(stack: Place[], modules: CompiledModule[]): Place | undefined {
  for (const place of stack) {
    const module = modules.find(({ path }) => path === place.file);
    const original = module && originalPlace(place, module.maps);
    if (original) return original;
  }
  return undefined;
}

function problemsOf({ ending, error, stack }: Execution, modules: CompiledModule[]): Problem[] {
  if (ending === 'ended') return [];
  const message =
    ending === 'threw'
      ? `Uncaught ${error}`
      : `Stopped after ${TIME_LIMIT_SECONDS} seconds. Is there an endless loop or timer?`;
  return [{ message, at: innermostPlace(stack, modules) }];
}

function completeTrace(json: string, program: Program, modules: CompiledModule[]): Trace {
  const trace = parseTrace(json);
  trace.run = { ...trace.run, title: ENTRY, fields: program.fields };
  trace.imports = modules.flatMap(({ path, dependencies }) =>
    dependencies.map((to) => ({ from: path, to })),
  );
  return trace;
}

/** Compiles a program and runs it in the sandbox. Rejects when the signal aborts. */
export async function traceProgram(
  program: Program,
  sandbox: Sandbox,
  signal: AbortSignal,
): Promise<Outcome> {
  const { modules, problems } = await askCompiler({ compile: program }, signal);
  signal.throwIfAborted();
  if (problems.length > 0) return { ending: 'not-compiled', problems, printed: [] };

  const execution = await sandbox.run(modules, signal);
  const { ending, printed, cut, trace } = execution;
  if (cut) printed.push({ level: 'warn', text: `Only the first ${MAX_LINES} lines are shown.` });
  return {
    ending,
    printed,
    problems: problemsOf(execution, modules),
    trace: trace === undefined ? undefined : completeTrace(trace, program, modules),
  };
}

import { isatty } from 'node:tty';
import type { Output } from '../../tracer/analysis/compare/output.ts';
import { parseServerUrl } from '../../tracer/hosts/delivery/deliver.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { captureOutput } from './captured-output.ts';
import type { RunFlags } from './flags.ts';
import { replayedStdin } from './launch.ts';
import { projectSources, withNextSteps } from './next-steps.ts';
import { checkOutFile } from './out-file.ts';
import { Outlet } from './outlet.ts';
import { commandProgram, fileProgram, type Program } from './program.ts';
import { dieOf } from './signals.ts';
import { traceProgram, type TracedRun, type TraceOptions } from './trace-program.ts';

type FinishedRun = TracedRun & { output?: Output };

/** Stops after the first run where a second would tell nothing, or is not wanted. */
async function runTwice(program: Program, flags: RunFlags): Promise<FinishedRun[]> {
  const input = isatty(0) ? undefined : replayedStdin();
  const runWith = async (fields: 'define' | 'assign'): Promise<FinishedRun> => {
    say(`running with ${fields} semantics`);
    const { output, read } = captureOutput();
    const run = await traceProgram(program, { ...flags, fields }, { feed: input?.feed, output });
    return { ...run, output: read() };
  };
  try {
    const first = await runWith('define');
    if (first.failure || first.interrupted || !first.forced) return [first];
    return [first, await runWith('assign')];
  } finally {
    input?.close();
  }
}

export async function run(words: string[], isCommand: boolean, flags: RunFlags): Promise<void> {
  const program = (isCommand ? commandProgram : fileProgram)(words, process.cwd());
  // Better to hear of a bad flag now than after a long run.
  if (flags.server !== undefined) parseServerUrl(flags.server);
  if (flags.out !== undefined) checkOutFile(flags.out);

  const { fields } = flags;
  const outlet = new Outlet(flags);
  const follow: TraceOptions['follow'] = async (session) =>
    (await import('./live.ts')).followRun(session, program.title, flags, outlet);
  const running: Promise<FinishedRun[]> =
    fields === 'both'
      ? runTwice(program, flags)
      : Promise.all([traceProgram(program, { ...flags, fields }, { id: outlet.id, follow })]);
  // The analysis loads while the program runs.
  const [runs, { conclude }] = await Promise.all([running, import('./conclude.ts')]);

  const last = runs.at(-1)!;
  const failure = runs.find((one) => one.failure)?.failure;
  const traces = runs.map((one) => withNextSteps(one, words, isCommand, flags.why));
  if (failure && last.trace.constructions.length === 0) throw new InputError(failure);
  const failed = await conclude(
    traces,
    flags,
    outlet,
    runs.flatMap(({ output }) => output ?? []),
    () => projectSources(last.events),
  );
  if (failure) throw new InputError(failure);
  if (last.signal) return dieOf(last.signal);
  if (fields && !last.forced && !last.interrupted) {
    throw new InputError(
      `--fields ${fields} had no effect: it needs source files that are compiled as they load. ` +
        'Otherwise, build and trace once with each value of `useDefineForClassFields`, then use `initrace diff`.',
    );
  }
  process.exitCode = runs.find(({ exitCode }) => exitCode !== 0)?.exitCode ?? Number(failed);
}

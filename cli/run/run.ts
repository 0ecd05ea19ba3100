import { isatty } from 'node:tty';
import { assembleRun, type AssembledRun } from '../../tracer/hosts/shared/assemble.ts';
import { parseServerUrl } from '../../tracer/hosts/shared/deliver.ts';
import { closeSession, openSession, type Session } from '../../tracer/hosts/shared/session.ts';
import { say } from '../../tracer/hosts/shared/say.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import type { RunFlags } from './flags.ts';
import { launch, replayedStdin, type Ending } from './launch.ts';
import { checkOutFile } from './out-file.ts';
import { commandProgram, fileProgram, type Program } from './program.ts';
import { dieOf } from './signals.ts';

type Run = AssembledRun & Ending;

function startSession(settings: Omit<Session, 'spool'>): Session {
  try {
    return openSession(settings);
  } catch (error) {
    throw new InputError(`Cannot make a temporary folder: ${reasonOf(error)}. Check TMPDIR.`);
  }
}

async function runOnce(
  program: Program,
  flags: RunFlags,
  fields: Session['fields'],
  feed?: Parameters<typeof launch>[2],
): Promise<Run> {
  const session = startSession({
    root: process.cwd(),
    include: [...(flags.include ?? []), ...program.include],
    exclude: flags.exclude ?? [],
    values: flags.values,
    fields,
    lower: program.lower,
  });
  try {
    const ending = await launch(program, session, feed);
    return {
      ...ending,
      ...assembleRun(session, { title: program.title, exitCode: ending.exitCode }),
    };
  } finally {
    closeSession(session);
  }
}

/** Stops after the first run where a second would tell nothing, or is not wanted. */
async function runTwice(program: Program, flags: RunFlags): Promise<Run[]> {
  const input = isatty(0) ? undefined : replayedStdin();
  try {
    say('running with define semantics');
    const first = await runOnce(program, flags, 'define', input?.feed);
    if (first.failure || first.interrupted || !first.forced) return [first];
    say('running with assign semantics');
    return [first, await runOnce(program, flags, 'assign', input?.feed)];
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
  const running =
    fields === 'both' ? runTwice(program, flags) : Promise.all([runOnce(program, flags, fields)]);
  // The analysis loads while the program runs.
  const [runs, { conclude }] = await Promise.all([running, import('./conclude.ts')]);

  const last = runs.at(-1)!;
  const failure = runs.find((one) => one.failure)?.failure;
  const traces = runs.map(({ trace }) => trace);
  if (failure && last.trace.constructions.length === 0) throw new InputError(failure);
  const failed = await conclude(traces, flags);
  if (failure) throw new InputError(failure);
  if (last.signal) return dieOf(last.signal);
  if (fields && !last.forced && !last.interrupted) {
    throw new InputError(
      `--fields ${fields} had no effect: it needs source files that Node or tsx loads. ` +
        'Otherwise, build and trace once with each value of `useDefineForClassFields`, then use `initrace diff`.',
    );
  }
  process.exitCode = runs.find(({ exitCode }) => exitCode !== 0)?.exitCode ?? Number(failed);
}

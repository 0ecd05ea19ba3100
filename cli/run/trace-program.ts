import { assembleRun, type AssembledRun } from '../../tracer/hosts/delivery/assemble.ts';
import { openRun } from '../../tracer/hosts/delivery/recovery.ts';
import { reportUnfinished } from '../../tracer/hosts/delivery/unfinished.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';
import { closeSession } from '../../tracer/hosts/session/spool.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { serveCompiler } from './compile-service.ts';
import { launch, type Ending, type LaunchOptions } from './launch.ts';
import type { Program } from './program.ts';

export type TracedRun = AssembledRun & Ending;

export type TraceSettings = Partial<
  Pick<Session, 'include' | 'exclude' | 'values' | 'fields' | 'why'>
>;

export interface TraceOptions extends LaunchOptions {
  /** The name in .initrace/ under which the trace is recovered if this process is killed. */
  id?: string;
  /** Called as the program starts. What it returns is called once the program has ended. */
  follow?(session: Session): Promise<() => Promise<void>>;
}

function startSession(program: Program, settings: TraceSettings, id?: string): Session {
  try {
    return openRun(
      {
        root: process.cwd(),
        include: [...(settings.include ?? []), ...program.include],
        exclude: settings.exclude ?? [],
        values: settings.values ?? 'preview',
        fields: settings.fields,
        why: settings.why,
        lower: program.lower,
      },
      { title: program.title, id },
    );
  } catch (error) {
    throw new InputError(`Cannot make a temporary folder: ${reasonOf(error)}. Check TMPDIR.`);
  }
}

/** Runs the program once, and joins the traces of all its processes. */
export async function traceProgram(
  program: Program,
  settings: TraceSettings,
  options: TraceOptions = {},
): Promise<TracedRun> {
  const session = startSession(program, settings, options.id);
  const stopCompiler = serveCompiler(session);
  try {
    const running = launch(program, session, options);
    const following = options.follow?.(session);
    const ending = await running.finally(async () => (await following)?.());
    stopCompiler();
    reportUnfinished(session, ending.exitCode === 0 && !ending.interrupted);
    return {
      ...ending,
      ...assembleRun(session, { title: program.title, exitCode: ending.exitCode }),
    };
  } finally {
    stopCompiler();
    closeSession(session);
  }
}

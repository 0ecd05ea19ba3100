/** Looks after the trace of one Node process, from inside it. */
import { resolve } from 'node:path';
import { analyze } from '../../analysis/analyze.ts';
import { terminalOptions } from '../../report/color.ts';
import { renderText } from '../../report/text.ts';
import { installRecorder, type Recorder } from '../../runtime/index.ts';
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { newRunId } from '../../trace/run-id.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { autosave, autosaveOf } from './autosave.ts';
import { keepOnDisk, keptMessage, parseServerUrl, refusalMessage } from './deliver.ts';
import { rmSync } from './files.ts';
import { say, writeToStderr } from './say.ts';
import { currentSession, handIn, logEvent } from './session.ts';
import { uploadSync } from './upload-sync.ts';

export interface ProcessHostOptions {
  /** The absolute folder that paths are relative to, and that holds .initrace/. */
  root: string;
  title: string;
  server?: string;
  values?: RunInfo['values'];
  imports?: ImportEdge[];
}

/**
 * Keeps the run in .initrace/ as it grows. On exit, prints the report and delivers the run.
 * `complete` turns this thread's snapshot into the run's trace.
 */
export function reportOnExit(
  recorder: Recorder,
  { root, server }: Pick<ProcessHostOptions, 'root' | 'server'>,
  complete: (snapshot: Trace, ended: boolean) => Trace,
): void {
  const id = newRunId();
  const address = server ? parseServerUrl(server) : undefined;
  const saving = autosave(recorder, (snapshot) => keepOnDisk(complete(snapshot, false), root, id));

  function handOver(trace: Trace): string {
    const path = keepOnDisk(trace, root, id);
    if (!address) return keptMessage(path);
    try {
      const url = uploadSync(path, address);
      rmSync(path);
      return `The timeline is at ${url}`;
    } catch (error) {
      return `${refusalMessage(address, reasonOf(error))} ${keptMessage(path)}`;
    }
  }

  process.prependListener('exit', (code) => {
    saving.stop();
    try {
      const trace = complete(recorder.snapshot(), true);
      trace.run.exitCode = code;
      writeToStderr(renderText(trace, analyze(trace), terminalOptions(process.stderr)));
      say(handOver(trace));
    } catch (error) {
      say(reasonOf(error));
    }
  });
}

/**
 * Installs the recorder. Under `initrace run` the trace joins that run; otherwise the process
 * reports by itself. A recorder that has a host keeps it.
 */
export function hostProcess(options: ProcessHostOptions): Recorder {
  const { root, title, imports = [] } = options;
  const session = currentSession();
  const recorder = installRecorder({ root, values: session?.values ?? options.values });
  if (session) {
    for (const { from, to } of imports) {
      logEvent(session, { type: 'import', from: resolve(root, from), to: resolve(root, to) });
    }
  }
  if (autosaveOf(recorder)) return recorder;
  if (session) autosave(recorder, (trace) => handIn(session, trace));
  else {
    reportOnExit(recorder, options, (trace) => ({
      ...trace,
      run: { ...trace.run, title },
      imports,
    }));
  }
  return recorder;
}

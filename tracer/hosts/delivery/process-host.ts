/** Looks after the trace of one Node process, from inside it. */
import { resolve } from 'node:path';
import { installRecorder, type Recorder } from '../../runtime/index.ts';
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { projectInfo } from '../project/settings.ts';
import { currentSession } from '../session/session.ts';
import { logEvent } from '../session/spool.ts';
import { autosave, autosaveOf, autosaveToSession } from './autosave.ts';
import { asUnfinished, Delivery } from './deliver.ts';
import { reportAndDeliver } from './report-run.ts';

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
  delivery: Delivery,
  complete: (snapshot: Trace, ended: boolean) => Trace,
): void {
  const saving = autosave(recorder, {
    save: (snapshot) => delivery.keep(asUnfinished(complete(snapshot, false))),
  });
  process.prependListener('exit', (code) => {
    saving.stop();
    const trace = complete(recorder.snapshot(), true);
    trace.run.exitCode = code;
    reportAndDeliver(trace, delivery);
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
  if (session) autosaveToSession(recorder, session);
  else {
    reportOnExit(recorder, new Delivery(options), (trace) => ({
      ...trace,
      run: { ...trace.run, ...projectInfo(root), title },
      imports,
    }));
  }
  return recorder;
}

/** A run that the traced process itself is in charge of, as under `initrace/register`. */
import type { Recorder } from '../../runtime/index.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { say } from '../session/say.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { closeSession, handIn } from '../session/spool.ts';
import { assembleRun } from './assemble.ts';
import { Delivery } from './deliver.ts';
import { reportOnExit } from './process-host.ts';
import { guardRun, openRun } from './recovery.ts';
import { reportUnfinished } from './unfinished.ts';

/** `start` makes this process and its children join the session, and returns the recorder. */
export function hostRun(
  settings: Omit<Session, 'spool'>,
  title: string,
  start: (session: Session) => Recorder,
): void {
  const delivery = new Delivery({ root: settings.root, server: process.env.INITRACE_SERVER });
  let session: Session;
  try {
    session = openRun(settings, { title, id: delivery.id });
  } catch (error) {
    return say(
      `The program runs untraced. Cannot make a temporary folder: ${reasonOf(error)}. Check TMPDIR.`,
    );
  }
  const dismissGuard = guardRun(session);

  reportOnExit(start(session), delivery, (snapshot, ended) => {
    // The guard has only the spool to go by.
    if (!ended) handIn(session, snapshot);
    else reportUnfinished(session, !process.exitCode);
    const { trace, failure } = assembleRun(session, { title }, snapshot);
    if (ended) {
      dismissGuard();
      closeSession(session);
      process.env[SESSION_VARIABLE] = '';
      if (failure) say(failure);
    }
    return trace;
  });
}

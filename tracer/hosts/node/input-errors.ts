import { InputError } from '../../trace/input-error.ts';
import type { Session } from '../session/session.ts';
import { logEvent, readSpool } from '../session/spool.ts';

const CODE = 'ERR_INITRACE_INPUT';
const USAGE_ERROR = 2;

/** A program may catch a failed import, so the error reaches it as a SyntaxError would. */
export function asProgramError(error: unknown): unknown {
  return error instanceof InputError
    ? Object.assign(new SyntaxError(error.message), { code: CODE })
    : error;
}

function messageFor(error: unknown, session: Session): string | undefined {
  if (!(error instanceof SyntaxError)) return undefined;
  if ((error as { code?: string }).code === CODE) return error.message;
  // JavaScript that our parser rejected ran as it was, and now Node has rejected it too.
  const firstFrame = /^\s+at (.*)$/m.exec(error.stack ?? '')?.[1] ?? '';
  if (!/^(?:wrapSafe|compileSourceTextModule) \(node:/.test(firstFrame)) return undefined;
  const rejected = readSpool(session).events.filter((event) => event.type === 'skipped');
  return rejected.findLast((event) => event.syntax)?.message;
}

/** Whether the program will survive an uncaught exception. */
export const handlesUncaught = (): boolean =>
  process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();

/** Ends the process without a stack when a file or its tsconfig cannot be compiled. */
export function exitOnInputErrors(session: Session): void {
  process.on('uncaughtExceptionMonitor', (error) => {
    const text = handlesUncaught() ? undefined : messageFor(error, session);
    if (text === undefined) return;
    logEvent(session, { type: 'failure', text });
    process.exit(USAGE_ERROR);
  });
}

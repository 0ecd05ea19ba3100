/**
 * How the processes of one run work together. The one that starts the run describes it in an
 * environment variable. Each thread below it hands in traces and events through a spool folder.
 */
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { RunInfo, Trace } from '../../trace/format.ts';
import { appendFileSync, readFileSync, readdirSync, rmSync, writeAtomically } from './files.ts';

export const SESSION_VARIABLE = 'INITRACE_SESSION';

export interface Session {
  spool: string;
  /** The absolute folder that paths in the trace are relative to. */
  root: string;
  include: string[];
  exclude: string[];
  values: RunInfo['values'];
  /** The field semantics to force. */
  fields?: RunInfo['fields'];
  /**
   * Who lowers TypeScript when tsx does not: initrace (`always`), initrace unless Node can strip
   * types (`if-needed`), or whatever the command uses (`never`).
   */
  lower: 'always' | 'if-needed' | 'never';
}

/** What a host learns besides the trace. Files are absolute paths. */
export type SessionEvent =
  | { type: 'process'; script: string }
  | { type: 'import'; from: string; to: string }
  /**
   * `source`: the one file that it was compiled from. `forced`: whether the session's field
   * semantics could be applied to it.
   */
  | { type: 'traced'; file: string; source?: string; forced?: boolean }
  | { type: 'excluded'; file: string }
  /** The file could not be instrumented, and runs as it is. */
  | { type: 'skipped'; file: string; message: string; syntax: boolean }
  | { type: 'note'; text: string }
  /** The program could not start or go on, through a fault in the user's input. */
  | { type: 'failure'; text: string };

export function openSession(settings: Omit<Session, 'spool'>): Session {
  return { ...settings, spool: mkdtempSync(join(tmpdir(), 'initrace-run-')) };
}

export function closeSession(session: Session): void {
  rmSync(session.spool, { recursive: true, force: true, maxRetries: 3 });
}

/** The run that this process is part of, if any. */
export function currentSession(): Session | undefined {
  const text = process.env[SESSION_VARIABLE];
  return text ? (JSON.parse(text) as Session) : undefined;
}

/** Sorts by start, so that a merged trace has a parent before its children. */
const threadName = `${String(process.hrtime.bigint()).padStart(20, '0')}-${process.pid}-${threadId}`;

/** A process may outlive its run, and must then carry on as if it were not traced. */
function whileOpen(write: () => void): void {
  try {
    write();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

/** Replaces what this thread last handed in under the same name. */
export function handIn(session: Session, trace: Trace, name = ''): void {
  const file = `${threadName}-${name.replace(/[^\w-]/g, '_').slice(-150)}.json`;
  whileOpen(() => writeAtomically(join(session.spool, file), JSON.stringify(trace)));
}

/** Writes a file that lasts until this thread's next call. */
export function scratchFile(session: Session, text: string): string {
  const path = join(session.spool, `${threadName}.scratch`);
  writeAtomically(path, text);
  return path;
}

export function logEvent(session: Session, event: SessionEvent): void {
  try {
    appendFileSync(join(session.spool, `${threadName}.log`), `${JSON.stringify(event)}\n`);
  } catch {
    // Loading a module must not fail for the sake of the log.
  }
}

export function readSpool(session: Session): { traces: Trace[]; events: SessionEvent[] } {
  const names = readdirSync(session.spool).sort();
  const textsOf = (extension: string): string[] =>
    names
      .filter((name) => name.endsWith(extension))
      .map((name) => readFileSync(join(session.spool, name), 'utf8'));
  return {
    traces: textsOf('.json').map((text) => JSON.parse(text) as Trace),
    // What follows the last line break was cut off by a kill.
    events: textsOf('.log')
      .flatMap((text) => text.split('\n').slice(0, -1))
      .map((line) => JSON.parse(line) as SessionEvent),
  };
}

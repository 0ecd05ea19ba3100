/** The folder through which each thread of a run hands in its traces and events. */
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Trace } from '../../trace/format.ts';
import { codeOf, reasonOf } from '../../trace/system-error.ts';
import {
  attempt,
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeAtomically,
  writeFileSync,
  writeSync,
} from '../project/files.ts';
import { say } from './say.ts';
import type { Session } from './session.ts';
import { readSpooledTrace, writeSpooledTrace } from './spooled-trace.ts';

/** What a host learns besides the trace. Files are absolute paths. */
export type SessionEvent =
  | { type: 'process'; script: string; pid?: number }
  /** `stopped`: its parent has sent it a signal. */
  | { type: 'exited' | 'stopped'; pid: number }
  /** By an uncaught exception. Only a TypeError's stack is given. */
  | { type: 'crashed'; pid: number; stack?: string | undefined }
  /** The run is one of tests, which keeps its one report for the end. */
  | { type: 'tests' }
  /** A host has printed these findings itself. */
  | { type: 'announced'; keys: string[] }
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
  /** The trace may lack something. `--exclude` of `file` says that the user accepts that. */
  | { type: 'gap'; text: string; file?: string }
  /** The program could not start or go on, through a fault in the user's input. */
  | { type: 'failure'; text: string };

/**
 * An empty file that stands for "nothing was lost". A thread that cannot write renames or removes
 * it, which still works on a full disk.
 */
const INTACT = 'intact';
/** `lost-ENOSPC` is the renamed file above. `NAME.unsaved-ENOSPC` is a trace that is out of date. */
const LOSS = /(?:^lost|\.unsaved)-(\w*)$/;

export const SPOOL_PREFIX = 'initrace-run-';
/** Starts the name of a spool inside a spool. */
export const RESTART_PREFIX = 'restart-';

/** Makes a new folder whose path starts with `prefix`. Only its owner can enter it. */
export function makeSpool(prefix: string): string {
  const spool = mkdtempSync(prefix);
  writeFileSync(join(spool, INTACT), '');
  return spool;
}

export function openSession(settings: Omit<Session, 'spool'>): Session {
  return { ...settings, spool: makeSpool(join(tmpdir(), SPOOL_PREFIX)) };
}

/** This thread's log in each spool. A line of it is a list of events. */
const logs = new Map<string, number>();

export function closeSession(session: Session): void {
  const log = logs.get(session.spool);
  if (logs.delete(session.spool)) closeSync(log!);
  rmSync(session.spool, { recursive: true, force: true, maxRetries: 3 });
}

/** Sorts by start, so that a merged trace has a parent before its children. */
export const threadName = `${String(process.hrtime.bigint()).padStart(20, '0')}-${process.pid}-${threadId}`;

/** The program must carry on whatever happens to the spool, which it may even outlive. */
export const succeeds = (work: () => void): boolean => attempt(() => (work(), true)) ?? false;

function markLoss({ spool }: Session, code = ''): void {
  const intact = join(spool, INTACT);
  if (!succeeds(() => renameSync(intact, join(spool, `lost-${code}`)))) {
    succeeds(() => rmSync(intact));
  }
}

const pathOfTrace = ({ spool }: Session, name: string): string =>
  join(spool, `${threadName}-${name.replace(/[^\w-]/g, '_').slice(-150)}`);

/** The path of each trace that is out of date, and of the file that says so. */
const unsaved = new Map<string, string>();

export const isUnsaved = (session: Session, name = ''): boolean =>
  unsaved.has(pathOfTrace(session, name));

/** Until the next `handIn` under this name, the run counts as incomplete. */
export function markUnsaved(session: Session, name = '', code = ''): void {
  const path = pathOfTrace(session, name);
  const earlier = unsaved.get(path);
  if (earlier && !code) return;
  const mark = `${path}.unsaved-${code}`;
  if (succeeds(() => (earlier ? renameSync(earlier, mark) : writeFileSync(mark, '')))) {
    unsaved.set(path, mark);
  } else if (!earlier) markLoss(session, code);
}

/** The run has a gap from a failure until a later save under the same name works. */
function save(session: Session, name: string, write: (path: string) => void): boolean {
  const path = pathOfTrace(session, name);
  try {
    write(path);
  } catch (error) {
    markUnsaved(session, name, codeOf(error));
    return false;
  }
  const mark = unsaved.get(path);
  if (mark && succeeds(() => rmSync(mark))) unsaved.delete(path);
  return true;
}

/** Replaces what this thread last handed in under the same name. */
export function handIn(session: Session, trace: Trace, name = ''): void {
  save(session, name, (path) => writeSpooledTrace(`${path}.json`, trace));
}

/** Writes a file that lasts until this thread's next call. */
export function scratchFile(session: Session, text: string): string {
  const path = join(session.spool, `${threadName}.scratch`);
  writeAtomically(path, text);
  return path;
}

function writeEvents({ spool }: Session, events: SessionEvent[]): void {
  if (!logs.has(spool)) logs.set(spool, openSync(join(spool, `${threadName}.log`), 'a'));
  const line = `${JSON.stringify(events)}\n`;
  // Only a full disk takes less, and then the rest fails with that reason.
  if (writeSync(logs.get(spool)!, line) < Buffer.byteLength(line))
    writeSync(logs.get(spool)!, '\n');
}

/** Returns whether the run got it. A failure becomes a gap. */
export function logEvent(session: Session, event: SessionEvent): boolean {
  flushEvents();
  try {
    writeEvents(session, [event]);
    return true;
  } catch (error) {
    markLoss(session, codeOf(error));
    return false;
  }
}

let queued: { session: Session; events: SessionEvent[] } | undefined;

/** After a failure the events stay queued, since the disk may have room again later. */
export function flushEvents(): void {
  if (!queued) return;
  const { session, events } = queued;
  if (save(session, 'events', () => writeEvents(session, events))) queued = undefined;
}

/** `await` needs nothing that the program may have replaced. */
async function flushAfterTurn(): Promise<void> {
  await undefined;
  flushEvents();
}

/**
 * For the events that come with every file and import. They are written together when the turn ends,
 * or before any other event. A thread that saves a trace or exits has to flush them first.
 */
export function queueEvent(session: Session, event: SessionEvent): void {
  if (queued?.session !== session) {
    flushEvents();
    queued = { session, events: [] };
    void flushAfterTurn();
  }
  queued.events.push(event);
}

/**
 * Says that a process or file ran untraced, or that the trace may lack something for another
 * reason. `text` is whole sentences that name the cause. It shows in every report, and fails
 * `--fail-on` unless `--exclude` matches `file`, an absolute path. With no run to tell, it is printed.
 */
export function reportGap(session: Session | undefined, text: string, file?: string): void {
  if (!session || !logEvent(session, { type: 'gap', text, file })) say(text);
}

function describeLoss(code = ''): string {
  return code
    ? `Part of the trace could not be saved in the temporary folder: ${reasonOf({ code })}. Check TMPDIR.`
    : 'A process ended before it had saved all of its trace.';
}

const SPOOL_DAMAGED =
  'Part of the trace was lost: its temporary folder was emptied or not writable.';

export interface SpoolContents {
  traces: Trace[];
  events: SessionEvent[];
}

/** `own` is the calling thread's trace, which stands in for what it has handed in. */
export function readSpool(session: Session, own?: Trace, withTraces = true): SpoolContents {
  const { spool } = session;
  const traces = own ? [own] : [];
  const events: SessionEvent[] = [];
  const texts = new Map<string, string>();
  const ownName = own && `${threadName}-.`;
  const gap = (text: string): unknown => events.push({ type: 'gap', text });
  const names = existsSync(spool) ? readdirSync(spool).sort() : [];
  if (!names.some((name) => name === INTACT || name.startsWith('lost-'))) gap(SPOOL_DAMAGED);

  function read(name: string): void {
    if ((ownName && name.startsWith(ownName)) || (!withTraces && name.endsWith('.json'))) return;
    if (name.startsWith(RESTART_PREFIX)) {
      const inner = readSpool({ ...session, spool: join(spool, name) }, undefined, withTraces);
      inner.traces.forEach((trace) => traces.push(trace));
      inner.events.forEach((event) => events.push(event));
    } else if (name.endsWith('.json')) traces.push(readSpooledTrace(join(spool, name), texts));
    else if (name.endsWith('.log')) {
      // What follows the last line break was cut off by a kill.
      const lines = readFileSync(join(spool, name), 'utf8').split('\n').slice(0, -1);
      const add = (line: string): void =>
        [JSON.parse(line) as SessionEvent[]].flat().forEach((event) => events.push(event));
      for (const line of lines) if (!succeeds(() => add(line))) gap(SPOOL_DAMAGED);
    } else if (LOSS.test(name)) gap(describeLoss(LOSS.exec(name)![1]));
  }

  for (const name of names) if (!succeeds(() => read(name))) gap(SPOOL_DAMAGED);
  return { traces, events };
}

export const readEvents = (session: Session): SessionEvent[] =>
  readSpool(session, undefined, false).events;

/**
 * A process that is killed cannot finish its run, so the spool says how another can: the guard that
 * the process left behind, or else the next run.
 */
import { spawn } from 'node:child_process';
import { readlinkSync } from 'node:fs';
import type { Socket } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Trace } from '../../trace/format.ts';
import { newRunId } from '../../trace/run-id.ts';
import { tracedNothing } from '../../report/run-notes.ts';
import {
  existsSync,
  lstatSync,
  PRIVATE_FILE,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from '../project/files.ts';
import { ownFolder } from '../project/paths.ts';
import { say } from '../session/say.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { closeSession, openSession, SPOOL_PREFIX, succeeds } from '../session/spool.ts';
import { assembleRun } from './assemble.ts';
import { asUnfinished, Delivery } from './deliver.ts';
import { isRunning } from '../project/processes.ts';

/** What is to be done if the run's own process cannot. */
export interface Aftercare {
  /** Keep the trace, under this title. */
  title?: string;
  /** The run's name in .initrace/. */
  id?: string;
  /** A temporary file to delete. */
  remove?: string;
}

interface Owner extends Aftercare {
  session: Session;
  pid: number;
  /** Where `pid` has its meaning. Containers can share a temporary folder. */
  machine: string;
}

const OWNER = 'owner';
/** After this long, a dead run is finished from any project, since its own may never run again. */
const ABANDONED_MS = 7 * 24 * 3600 * 1000;

function thisMachine(): string {
  let namespace = '';
  succeeds(() => (namespace = readlinkSync('/proc/self/ns/pid')));
  return `${hostname()} ${namespace}`;
}

const ownerOf = (spool: string): Owner =>
  JSON.parse(readFileSync(join(spool, OWNER), 'utf8')) as Owner;

/** Calls `deliver` if there is a trace worth keeping. If that throws, the spool stays for another try. */
export function finishRun(
  spool: string,
  deliver: (trace: Trace, root: string, id?: string) => void,
): void {
  const { session, title, id, remove } = ownerOf(spool);
  if (remove) rmSync(remove, { force: true });
  if (title !== undefined && existsSync(session.root)) {
    const { trace } = assembleRun({ ...session, spool }, { title });
    if (!tracedNothing(trace)) deliver(asUnfinished(trace), session.root, id);
  }
  closeSession({ ...session, spool });
}

function recover(spool: string, currentRoot: string): void {
  const stats = lstatSync(spool);
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return;
  const isAbandoned = Date.now() - stats.mtimeMs > ABANDONED_MS;
  const { session, title, pid, machine } = ownerOf(spool);
  if (machine === thisMachine() ? isRunning(pid) : !isAbandoned) return;
  const isElsewhere = session.root !== currentRoot && existsSync(session.root);
  if (title !== undefined && isElsewhere && !isAbandoned) return;
  // Of two runs that start together, one gets it.
  const taken = join(tmpdir(), `${SPOOL_PREFIX}${newRunId()}`);
  renameSync(spool, taken);
  finishRun(taken, (trace, root, id) => {
    const { message } = new Delivery({ root, id }).keep(trace);
    if (root === currentRoot) say(`Recovered an earlier run that was killed. ${message}`);
  });
}

/** Opens a session that can be finished without this process, and finishes those of killed ones. */
export function openRun(settings: Omit<Session, 'spool'>, aftercare: Aftercare): Session {
  succeeds(() => {
    for (const name of readdirSync(tmpdir())) {
      if (name.startsWith(SPOOL_PREFIX))
        succeeds(() => recover(join(tmpdir(), name), settings.root));
    }
  });
  const session = openSession(settings);
  const owner: Owner = {
    ...aftercare,
    id: aftercare.id ?? newRunId(),
    session,
    pid: process.pid,
    machine: thisMachine(),
  };
  succeeds(() =>
    writeFileSync(join(session.spool, OWNER), JSON.stringify(owner), { mode: PRIVATE_FILE }),
  );
  return session;
}

/**
 * Starts a process that finishes the run as soon as this one is gone. A signal listener cannot do
 * that: it would keep Ctrl-C from ending a program that is in a loop. Returns what dismisses it.
 */
export function guardRun({ spool }: Session): () => void {
  const guard = [process.execPath, join(ownFolder(), 'tracer/hosts/delivery/guard.js'), spool];
  // A shell waits for the end of its input at a hundredth of Node's cost.
  const [command, ...args] =
    process.platform === 'win32' ? guard : ['/bin/sh', '-c', 'read _; exec "$@"', 'sh', ...guard];
  try {
    const child = spawn(command!, args, {
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'ignore', 'inherit'],
      env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '', [SESSION_VARIABLE]: '' },
    });
    child.on('error', () => {}).unref();
    (child.stdin as Socket | null)?.unref();
    return () => void child.kill('SIGKILL');
  } catch {
    // The next run will do it.
    return () => {};
  }
}

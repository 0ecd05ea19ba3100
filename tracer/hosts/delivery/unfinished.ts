/** At the end of a run, finds the processes whose part in it the trace cannot vouch for. */
import { readdirSync, readFileSync, readlinkSync, sleep } from '../project/files.ts';
import { isDependency } from '../project/filter.ts';
import { tracePath } from '../project/paths.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { readEvents, reportGap, succeeds } from '../session/spool.ts';
import { ofType } from './events.ts';
import { isRunning } from '../project/processes.ts';

/** A test runner's workers end a moment after it. */
const GRACE = { tries: 25, milliseconds: 20 };
/** Node, and what is about to start it in `(sleep 1; node job.js) &`. */
const MAY_RUN_NODE = /\/(?:node(?:js)?|(?:ba|da|k|z)?sh|busybox|env)$/;

/** Linux also shows the processes that have not yet got as far as our preload. */
function processesWith({ spool }: Session): number[] {
  if (process.platform !== 'linux') return [];
  const mark = `${SESSION_VARIABLE}={`;
  const found: number[] = [];
  succeeds(() => {
    for (const pid of readdirSync('/proc').map(Number).filter(Boolean)) {
      succeeds(() => {
        if (!MAY_RUN_NODE.test(readlinkSync(`/proc/${pid}/exe`))) return;
        const variables = readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0');
        if (variables.some((text) => text.startsWith(mark) && text.includes(spool)))
          found.push(pid);
      });
    }
  });
  return found;
}

/** `passed`: the command itself ended well, so that its exit code tells of no failure. */
export function reportUnfinished(session: Session, passed: boolean): void {
  let events = readEvents(session);
  const did = (type: 'exited' | 'stopped' | 'crashed', id: number): boolean =>
    events.some((event) => event.type === type && event.pid === id);
  const started = (): number[] => ofType(events, 'process').flatMap(({ pid }) => pid ?? []);
  const running = (): number[] =>
    [...processesWith(session), ...started().filter((pid) => !did('exited', pid))].filter(
      (pid) => pid !== process.pid && isRunning(pid),
    );
  let left = running();
  for (let tries = 0; left.length > 0 && tries < GRACE.tries; tries++) {
    sleep(GRACE.milliseconds);
    events = readEvents(session);
    left = running();
  }

  const scripts = new Map(ofType(events, 'process').map(({ pid, script }) => [pid, script]));
  function report(pid: number, what: string): void {
    const script = scripts.get(pid) || undefined;
    const name = script ? `The process of ${tracePath(session.root, script)}` : 'A process';
    reportGap(session, `${name} ${what}.`, script);
  }
  // A shell that only waits for a Node process is not worth a line of its own.
  const known = left.filter((pid) => scripts.has(pid));
  for (const pid of known.length > 0 ? known : left) report(pid, 'outlived the command');

  // Tests crash their children on purpose and judge the result, and a tool looks after its workers.
  if (!passed || ofType(events, 'tests').length > 0) return;
  // With a full disk, a process cannot tell us that it has exited.
  if (ofType(events, 'gap').some(({ file }) => !file)) return;
  for (const pid of started()) {
    if (left.includes(pid) || isDependency(session.root, scripts.get(pid)!)) continue;
    if (did('crashed', pid)) report(pid, 'crashed');
    else if (!did('exited', pid) && !did('stopped', pid)) report(pid, 'was killed');
  }
}

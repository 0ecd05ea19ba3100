/** Reports on a program while it runs: new findings in the terminal, and the trace so far on its page. */
import { join } from 'node:path';
import { Announcer } from '../../tracer/hosts/browser/announcer.ts';
import { assembleRun } from '../../tracer/hosts/delivery/assemble.ts';
import { asUnfinished } from '../../tracer/hosts/delivery/deliver.ts';
import { withoutKnown } from '../../tracer/hosts/delivery/gate.ts';
import { readdirSync, statSync } from '../../tracer/hosts/project/files.ts';
import { say, writeToStderr } from '../../tracer/hosts/session/say.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';
import { readEvents, RESTART_PREFIX } from '../../tracer/hosts/session/spool.ts';
import { terminalOptions } from '../../tracer/report/color.ts';
import { tracedNothing } from '../../tracer/report/run-notes.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { RunFlags } from './flags.ts';
import type { Outlet } from './outlet.ts';

const POLL_MS = 250;
/** A program that ends within this time of a finding gets only the report at its end. */
const GRACE_MS = 750;
/** After a look, this many times its cost passes before the next. */
const PATIENCE = 3;

/** Each trace in the spool, with what changes when it does. */
function tracesIn(spool: string): string[] {
  return readdirSync(spool).flatMap((name) => {
    const path = join(spool, name);
    if (name.startsWith(RESTART_PREFIX)) return tracesIn(path);
    if (!name.endsWith('.json')) return [];
    const { mtimeMs, size } = statSync(path);
    return `${path} ${mtimeMs} ${size}`;
  });
}

const startsIn = (spool: string): string[] =>
  readdirSync(spool).filter((name) => name.startsWith(RESTART_PREFIX));

/** Follows the session until the returned function is called. */
export function followRun(
  session: Session,
  title: string,
  flags: RunFlags,
  outlet: Outlet,
): () => Promise<void> {
  const announcer = new Announcer(
    terminalOptions(process.stderr),
    (trace, analysis) => withoutKnown(trace, analysis, flags.baseline),
    outlet.told,
  );
  // Another format is for a tool, which gets each finding once, at the end.
  const isForTool = !process.stderr.isTTY && (flags.format ?? 'text') !== 'text';
  const isQuiet = isForTool || flags.why !== undefined;
  const hasPage = flags.open || flags.server !== undefined;
  let looking: Promise<void> | undefined;
  let seen = '';
  let due: number | undefined;
  let notBefore = 0;
  let starts: string[] = [];
  /** A restart has replaced a start that had findings, and nothing has been said since. */
  let owesVerdict = false;

  async function look(): Promise<void> {
    const current = startsIn(session.spool);
    if (starts.some((name) => !current.includes(name))) {
      owesVerdict ||= announcer.told.size > 0;
      announcer.told.clear();
    }
    starts = current;

    const began = performance.now();
    const events = readEvents(session);
    const isTests = events.some(({ type }) => type === 'tests');
    if ((isTests || flags.why !== undefined) && !hasPage) return clearInterval(timer);
    const trace = selectClasses(assembleRun(session, { title }).trace, flags.class ?? []);
    if (tracedNothing(trace)) return;
    for (const event of events) {
      if (event.type === 'announced') event.keys.forEach((key) => announcer.told.add(key));
    }
    const news = isTests || isQuiet ? [] : announcer.news(trace);
    for (const text of announcer.describe(trace, news)) writeToStderr(`\n${text}\n\n`);
    if (owesVerdict && announcer.told.size === 0) say('No findings since the restart.');
    owesVerdict = false;

    const showing = hasPage && outlet.update(asUnfinished(trace));
    notBefore = performance.now() + PATIENCE * (performance.now() - began);
    await showing;
  }

  async function poll(): Promise<void> {
    const now = performance.now();
    const state = tracesIn(session.spool).join();
    if (state !== seen) due ??= now + GRACE_MS;
    if (due === undefined || now < Math.max(due, notBefore)) return;
    seen = state;
    due = undefined;
    await look();
  }

  const timer = setInterval(() => {
    // A restart can take files away at any moment. What lasts is reported when the run ends.
    looking ??= poll()
      .catch(() => {})
      .finally(() => (looking = undefined));
  }, POLL_MS).unref();

  return async () => {
    clearInterval(timer);
    await looking;
  };
}

/** What a process is to its run: a test runner, a watcher, or a program that a watcher has started. */
import { join } from 'node:path';
import { readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from '../project/files.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { logEvent, makeSpool, RESTART_PREFIX, succeeds } from '../session/spool.ts';
import { isRunning } from '../project/processes.ts';

const TEST_RUNNERS =
  'ava borp @cucumber/cucumber cypress @japa/runner jasmine jest jest-cli karma mocha playwright @playwright/test qunit tap tape uvu vitest @web/test-runner'.split(
    ' ',
  );
/** These need no `watch` among their arguments. */
const WATCHERS = ['nodemon', 'node-dev', 'ts-node-dev', 'supervisor'];

const toolOf = (script: string): string | undefined =>
  /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(script.replaceAll('\\', '/'))?.[1];

function runsTests(script: string, args: string[]): boolean {
  const { NODE_TEST_CONTEXT, npm_lifecycle_event: npmScript = '' } = process.env;
  const tool = toolOf(script);
  if (NODE_TEST_CONTEXT || /^test\b/.test(npmScript)) return true;
  // `ng test`, or `node cart.test.js`.
  return tool
    ? TEST_RUNNERS.includes(tool) || args[0] === 'test'
    : /\.(?:test|spec)\.\w+$/.test(script);
}

/** `tsx watch app.ts`, `nest start --watch`. A test runner's workers are alike, but no restarts. */
function isWatcher(script: string, args: string[]): boolean {
  const tool = toolOf(script);
  if (!tool || TEST_RUNNERS.includes(tool) || args[0] === 'test') return false;
  return WATCHERS.includes(tool) || args[0] === 'watch' || args.includes('--watch');
}

interface Start {
  /** The watcher and what it started. */
  command: string;
  pid: number;
}

const START = 'start';

/** Makes a spool for this process and those below it, and drops that of the one that it replaces. */
function startAfresh({ spool }: Session, watcher: number): string {
  const start: Start = {
    command: JSON.stringify([watcher, process.cwd(), process.argv.slice(1)]),
    pid: process.pid,
  };
  for (const name of readdirSync(spool).filter((entry) => entry.startsWith(RESTART_PREFIX))) {
    succeeds(() => {
      const earlier = JSON.parse(readFileSync(join(spool, name, START), 'utf8')) as Start;
      if (earlier.command !== start.command || isRunning(earlier.pid)) return;
      // A reader must not find half of it.
      const dropped = join(spool, `.${name}`);
      renameSync(join(spool, name), dropped);
      rmSync(dropped, { recursive: true, force: true });
    });
  }
  const own = makeSpool(join(spool, `${RESTART_PREFIX}${Date.now()}-`));
  writeFileSync(join(own, START), JSON.stringify(start));
  return own;
}

/** Call on a process's main thread. Returns the session for it, which its children inherit. */
export function takeRole(given: Session, script: string): Session {
  const args = process.argv.slice(2);
  let session = given;
  // `node --watch` sets this variable for the program, and the program's children inherit it.
  const isWatchedByNode = process.env.WATCH_REPORT_DEPENDENCIES && !given.restarts;
  const watcher = given.watcher ?? (isWatchedByNode ? process.ppid : undefined);
  if (watcher !== undefined) {
    succeeds(() => {
      session = {
        ...given,
        spool: startAfresh(given, watcher),
        watcher: undefined,
        restarts: true,
      };
    });
  }
  if (isWatcher(script, args)) session = { ...session, watcher: process.pid };
  if (runsTests(script, args)) logEvent(session, { type: 'tests' });
  if (session !== given) process.env[SESSION_VARIABLE] = JSON.stringify(session);
  return session;
}

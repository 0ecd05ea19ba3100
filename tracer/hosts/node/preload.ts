/**
 * Every thread of a run starts here, through `--require`. Unlike `--import`, that leaves a CommonJS
 * program on the loader that it has untraced. Built as one CommonJS file, preload.cjs.
 */
import { isMainThread, parentPort } from 'node:worker_threads';
import { takeRole } from '../delivery/roles.ts';
import { realPathOf } from '../project/files.ts';
import { loadBundle } from '../cache/load-bundle.ts';
import { ownFolder } from '../project/paths.ts';
import { currentSession, type Session } from '../session/session.ts';
import { logEvent, reportGap } from '../session/spool.ts';
import { followChildren } from './children.ts';
import { restoreEnvironment } from './environment.ts';
import { followTestEmitters } from '../test-runners/passed-tests.ts';
import { holdPreloads } from './held-preloads.ts';
import type * as Install from './install.ts';
import { whyNotNode, whyUntraceable } from './untraceable.ts';

/** Programs that only start or compile others. They run without hooks. */
const LAUNCHER =
  /[\\/](?:npm[\\/]bin[\\/]np[mx]-cli\.js|(?:pnpm|yarn|corepack|@yarnpkg[\\/]cli-dist)[\\/](?:bin|dist)[\\/][^\\/]+|\.yarn[\\/]releases[\\/][^\\/]+|tsx[\\/]dist[\\/]cli\.mjs|typescript[\\/]bin[\\/]tsc)$/;

function join(inherited: Session): void {
  const given = (isMainThread && process.argv[1]) || '';
  const script = given && (realPathOf(given) ?? given);
  const session = isMainThread ? takeRole(inherited, script) : inherited;
  if (script.startsWith(ownFolder())) return;
  restoreEnvironment();
  followChildren(session);
  if (LAUNCHER.test(script)) return;
  const obstacle = whyUntraceable();
  if (obstacle) return reportGap(session, obstacle, script || undefined);
  if (isMainThread) logEvent(session, { type: 'process', script, pid: process.pid });
  followTestEmitters();
  const install = `${ownFolder()}tracer/hosts/node/install.cjs`;
  loadBundle<typeof Install>(install, session.root).joinSession(session);
}

// Deno follows NODE_OPTIONS too. Whoever started it has told the run.
const session = whyNotNode() ? undefined : currentSession();
// Node also preloads into the thread that runs module hooks, which has no parent port.
if (session && (isMainThread || parentPort)) join(session);
else if (session) holdPreloads();

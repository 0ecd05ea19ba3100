/**
 * Every thread of a run starts here, through `--require`. Unlike `--import`, that leaves a CommonJS
 * program on the loader that it has untraced. Built as one CommonJS file, preload.cjs.
 */
import { createRequire } from 'node:module';
import { isMainThread, parentPort } from 'node:worker_threads';
import { realPathOf } from '../shared/files.ts';
import { ownFolder } from '../shared/paths.ts';
import { currentSession, logEvent, type Session } from '../shared/session.ts';
import type * as Adopt from '../bundlers/adopt.ts';
import type * as Install from './install.ts';

/** Programs that only start or compile others. They run without hooks. */
const LAUNCHER =
  /[\\/](?:npm[\\/]bin[\\/]np[mx]-cli\.js|(?:pnpm|yarn|corepack)[\\/](?:bin|dist)[\\/][^\\/]+|tsx[\\/]dist[\\/]cli\.mjs|typescript[\\/]bin[\\/]tsc)$/;
const TEST_RUNNER = /[\\/]node_modules[\\/].*\b(?:jest|vitest)(?:\.[cm]?js)?$/;

function join(session: Session): void {
  const given = (isMainThread && process.argv[1]) || '';
  const script = given && (realPathOf(given) ?? given);
  if (LAUNCHER.test(script) || script.startsWith(ownFolder())) return;
  if (isMainThread) logEvent(session, { type: 'process', script });
  const require = createRequire(import.meta.url);
  if (TEST_RUNNER.test(script)) (require('../bundlers/adopt.js') as typeof Adopt).adoptTestRunner();
  (require('./install.cjs') as typeof Install).joinSession(session);
}

const session = currentSession();
// Node also preloads into the thread that runs module hooks, which has no parent port.
if (session && (isMainThread || parentPort)) join(session);

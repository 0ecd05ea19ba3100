/**
 * Instruments for the processes of a run, so that TypeScript is loaded and warmed up once. A process
 * leaves a request in a folder and waits until it is gone. The result is then in the cache.
 */
import { mkdirSync, readdirSync, readFileSync, rmSync, watch, type FSWatcher } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { cached } from '../../tracer/hosts/cache/cache.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';
import { succeeds } from '../../tracer/hosts/session/spool.ts';

/** For a file system that sends no events. */
const POLL_MS = 100;

/** Adds the service to the session. Returns what stops it. */
export function serveCompiler(session: Session): () => void {
  const folder = join(session.spool, 'requests');
  function answer(): void {
    // A name with a dot in front is still being written.
    for (const name of readdirSync(folder).filter((entry) => !entry.startsWith('.'))) {
      const path = join(folder, name);
      // After a failure the process does the work itself, and so gets the error.
      succeeds(() => cached(...(deserialize(readFileSync(path)) as Parameters<typeof cached>)));
      rmSync(path);
    }
  }
  const look = (): unknown => succeeds(answer);
  let watcher: FSWatcher | undefined;
  succeeds(() => {
    mkdirSync(folder);
    watcher = watch(folder, look).on('error', () => {});
    session.compiler = { folder, pid: process.pid };
  });
  const timer = setInterval(look, POLL_MS);
  return () => {
    watcher?.close();
    clearInterval(timer);
    succeeds(() => rmSync(folder, { recursive: true, force: true }));
  };
}

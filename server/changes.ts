import { statSync, watch, type FSWatcher } from 'node:fs';
import type { RequestHandler, Response } from 'express';
import { runIdOf } from './store.ts';

const GATHER_MS = 50;
const CHECK_MS = 1000;
/** Lets a page tell a quiet connection from a dead one. */
const ALIVE_MS = 15_000;

export interface Changes {
  /** Streams server-sent `change` events. */
  subscribe: RequestHandler;
  announce(id?: string): void;
  close(): void;
}

function stateOf(dir: string): { identity?: string; modified?: number } {
  try {
    const stats = statSync(dir);
    return { identity: `${stats.ino} ${stats.birthtimeMs}`, modified: stats.mtimeMs };
  } catch {
    return {};
  }
}

/**
 * Reports runs that any process adds, replaces or deletes. A watcher does it at once. A regular
 * check covers a folder that is yet to be made, one that is made anew, and a disk without events.
 */
function watchRuns(dir: string, announce: (id?: string) => void): () => void {
  let watcher: FSWatcher | undefined;
  let seen = stateOf(dir);

  function attach(): void {
    watcher?.close();
    try {
      watcher = watch(dir, (_event, fileName) => {
        const id = runIdOf(fileName ?? '');
        if (id === undefined) return;
        seen.modified = stateOf(dir).modified;
        announce(id);
      }).on('error', () => watcher?.close());
    } catch {
      watcher = undefined;
    }
  }

  attach();
  const timer = setInterval(() => {
    const state = stateOf(dir);
    if (state.identity !== seen.identity) attach();
    if (state.modified !== seen.modified) announce();
    seen = state;
  }, CHECK_MS);
  return () => {
    clearInterval(timer);
    watcher?.close();
  };
}

export function createChanges(dir: string): Changes {
  const listeners = new Set<Response>();
  const ids = new Set<string>();
  let timer: NodeJS.Timeout | undefined;

  function flush(): void {
    const event = `event: change\ndata: ${JSON.stringify({ ids: [...ids] })}\n\n`;
    ids.clear();
    timer = undefined;
    for (const listener of listeners) listener.write(event);
  }

  function announce(id?: string): void {
    if (id !== undefined) ids.add(id);
    timer ??= setTimeout(flush, GATHER_MS);
  }

  const stopWatching = watchRuns(dir, announce);
  const heartbeat = setInterval(() => {
    for (const listener of listeners) listener.write('event: alive\ndata:\n\n');
  }, ALIVE_MS);
  return {
    announce,
    subscribe(request, response) {
      response.type('text/event-stream');
      if (request.method === 'HEAD') return void response.end();
      listeners.add(response);
      response.on('close', () => listeners.delete(response)).write('retry: 1000\n\n');
    },
    close() {
      stopWatching();
      clearInterval(heartbeat);
      clearTimeout(timer);
    },
  };
}

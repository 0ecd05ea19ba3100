/**
 * Starts the hooks' thread without waiting for it, so that a CommonJS program loads meanwhile.
 * It leans on how `module.register` works inside, but only in releases that lack sound synchronous
 * hooks, and those no longer change.
 */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import { withPreloadsHeld } from './held-preloads.ts';

/** `register` starts the thread, then makes text of its argument, and only then waits. */
const INTERRUPTION = {
  toString(): never {
    throw INTERRUPTION;
  },
};

/** Undefined if the thread was running already. */
function startedBy(register: (specifier: string) => void): Worker | undefined {
  let started: Worker | undefined;
  const onWorker = (message: unknown): void => {
    started = (message as { worker: Worker }).worker;
  };
  subscribe('worker_threads', onWorker);
  try {
    withPreloadsHeld(() => register(INTERRUPTION as unknown as string));
  } catch (error) {
    if (error !== INTERRUPTION) throw error;
  } finally {
    unsubscribe('worker_threads', onWorker);
  }
  return started;
}

/** Calls `registerOurs` before Node asks the thread for anything, and at the latest when this turn ends. */
export function startThread(register: (specifier: string) => void, registerOurs: () => void): void {
  const worker = startedBy(register);
  if (!worker) return registerOurs();
  const { postMessage } = worker;
  function finish(): void {
    if (worker!.postMessage === postMessage) return;
    worker!.postMessage = postMessage;
    registerOurs();
  }
  worker.postMessage = (...request) => {
    finish();
    worker.postMessage(...request);
  };
  // In a later turn, Node would miss the thread's first answer.
  queueMicrotask(finish);
}

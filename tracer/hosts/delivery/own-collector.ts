import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { SESSION_VARIABLE } from '../session/session.ts';

export interface OwnCollector {
  /** Undefined if it did not start. */
  address: Promise<URL | undefined>;
  close(): Promise<unknown>;
}

/** Runs `initrace serve` on a free port. As a thread, it cannot outlive the dev server. */
export function startCollector(dir: string): OwnCollector {
  const worker = new Worker(new URL('../../../cli/main.js', import.meta.url), {
    argv: ['serve', '--port', '0', '--dir', dir],
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '', [SESSION_VARIABLE]: '' },
    stdout: true,
    stderr: true,
  });
  worker.stderr.resume();
  const printed = once(createInterface({ input: worker.stdout }), 'line');
  const address = Promise.race([
    printed.then(([line]) => new URL(line)),
    once(worker, 'exit').then(() => undefined),
  ]).catch(() => undefined);
  return { address, close: () => worker.terminate() };
}

/**
 * Lets the program get each signal exactly once. Ctrl-C goes to the whole process group, so the
 * program has it already; `kill PID` reaches only this process, and has to be passed on. Node does
 * not say which of the two happened, so a `cat` in the same group serves as a witness.
 */
import { spawn, type ChildProcess, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { constants } from 'node:os';

const isWindows = process.platform === 'win32';
const SIGNALS: NodeJS.Signals[] = isWindows
  ? ['SIGINT', 'SIGBREAK']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

class Witness {
  readonly #process: ChildProcessWithoutNullStreams;
  /** The signal that killed it, if one did. */
  readonly #ended: Promise<NodeJS.Signals | null>;

  constructor() {
    this.#process = spawn('cat');
    this.#process.stdin?.on('error', () => {});
    this.#ended = new Promise((resolve) => {
      this.#process.on('error', () => resolve(null)).on('exit', (_, signal) => resolve(signal));
    });
  }

  /** A signal that is on its way arrives before the end of input does. */
  dismiss(): Promise<NodeJS.Signals | null> {
    this.#process.stdin?.end();
    return this.#ended;
  }
}

/** Returns the function that stops the relay, which tells whether a signal came. */
export function relaySignals(program: ChildProcess): () => boolean {
  // On Windows, every process of the console gets the signal.
  let witness = isWindows ? undefined : new Witness();
  let signalled = false;
  let queue = Promise.resolve();
  const sentToGroup = new Set<NodeJS.Signals | null>();

  function relay(signal: NodeJS.Signals): void {
    signalled = true;
    if (!witness) return;
    const testimony = witness.dismiss();
    witness = new Witness();
    queue = queue.then(async () => {
      // Signals that come close together may be handled here in another order than they were sent.
      sentToGroup.add(await testimony);
      if (!sentToGroup.delete(signal)) program.kill(signal);
    });
  }

  for (const signal of SIGNALS) process.on(signal, relay);
  return () => {
    for (const signal of SIGNALS) process.off(signal, relay);
    void witness?.dismiss();
    return signalled;
  };
}

/** What a shell reports for a process that a signal killed. */
export const exitCodeFor = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/** Ends this process as the program ended, once its output is written. */
export function dieOf(signal: NodeJS.Signals): void {
  process.exitCode = exitCodeFor(signal);
  // Node gives this one to its debugger.
  if (signal !== 'SIGUSR1') process.once('exit', () => process.kill(process.pid, signal));
}

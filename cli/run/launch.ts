import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import type { Writable } from 'node:stream';
import { environmentFor } from '../../tracer/hosts/node/environment.ts';
import type { Session } from '../../tracer/hosts/shared/session.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { nodeShimFor } from './node-shim.ts';
import type { Program } from './program.ts';
import { exitCodeFor, relaySignals } from './signals.ts';

export interface Ending {
  exitCode: number;
  signal?: NodeJS.Signals;
  /** A signal came, whether or not the program handled it. */
  interrupted: boolean;
}

const quotedForWindows = (word: string): string =>
  /^[\w./:=\\-]+$/.test(word) ? word : `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;

function start(executable: string, args: string[], options: SpawnOptions): ChildProcess {
  // On Windows, npm and most tools are batch files, which only the shell can start.
  const needsShell = process.platform === 'win32' && !/(?:^node|\.exe)$/i.test(executable);
  return needsShell
    ? spawn([executable, ...args].map(quotedForWindows).join(' '), { ...options, shell: true })
    : spawn(executable, args, options);
}

/** Runs the program to its end. It has this process's streams, unless `feed` supplies its input. */
export function launch(
  { executable, args }: Program,
  session: Session,
  feed?: (stdin: Writable) => void,
): Promise<Ending> {
  const child = start(executable, args, {
    env: { ...process.env, ...environmentFor(session), ...nodeShimFor(args, session) },
    stdio: [feed ? 'pipe' : 'inherit', 'inherit', 'inherit'],
  });
  const stopRelay = relaySignals(child);
  if (child.stdin) feed?.(child.stdin.on('error', () => {}));

  return new Promise((resolve, reject) => {
    child.on('error', (error) => {
      stopRelay();
      reject(new InputError(`Cannot run ${executable}: ${reasonOf(error)}.`));
    });
    child.on('exit', (code, signal) => {
      const interrupted = stopRelay() || signal === 'SIGINT';
      const exitCode = signal ? exitCodeFor(signal) : (code ?? 0);
      resolve({ exitCode, signal: signal ?? undefined, interrupted });
    });
  });
}

/** Gives each of several runs the same piped input. */
export function replayedStdin(): { feed(stdin: Writable): void; close(): void } {
  const chunks: Buffer[] = [];
  const source = process.stdin;
  source.on('data', (chunk: Buffer) => chunks.push(chunk)).pause();
  return {
    feed(stdin) {
      source.unpipe();
      for (const chunk of chunks) stdin.write(chunk);
      if (source.readableEnded) stdin.end();
      else source.pipe(stdin);
    },
    close: () => void source.destroy(),
  };
}

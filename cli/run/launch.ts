import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';
import { environmentFor } from '../../tracer/hosts/node/environment.ts';
import type { Session } from '../../tracer/hosts/shared/session.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import type { Program } from './program.ts';
import { exitCodeFor, relaySignals } from './signals.ts';

export interface Ending {
  exitCode: number;
  signal?: NodeJS.Signals;
  /** A signal came, whether or not the program handled it. */
  interrupted: boolean;
}

const quoted = (word: string): string => `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;

/** Runs the program to its end. It has this process's streams, unless `feed` supplies its input. */
export function launch(
  { executable, args }: Program,
  session: Session,
  feed?: (stdin: Writable) => void,
): Promise<Ending> {
  const env = { ...process.env, ...environmentFor(session) };
  const stdio = [feed ? 'pipe' : 'inherit', 'inherit', 'inherit'] as const;
  // On Windows, npm and most tools are batch files, which only the shell can start.
  const child =
    process.platform === 'win32' && !/(?:^node|\.exe)$/i.test(executable)
      ? spawn(
          [executable, ...args]
            .map((word) => (/^[\w./:=\\-]+$/.test(word) ? word : quoted(word)))
            .join(' '),
          { env, stdio: [...stdio], shell: true },
        )
      : spawn(executable, args, { env, stdio: [...stdio] });
  const stopRelay = relaySignals(child);
  if (child.stdin) feed?.(child.stdin.on('error', () => {}));

  return new Promise((resolve, reject) => {
    child.on('error', (error) => {
      stopRelay();
      reject(new InputError(`Cannot run ${executable}: ${reasonOf(error)}.`));
    });
    child.on('exit', (code, signal) => {
      const interrupted = stopRelay();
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

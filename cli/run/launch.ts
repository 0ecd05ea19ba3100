import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Writable } from 'node:stream';
import { environmentFor } from '../../tracer/hosts/node/environment.ts';
import { environmentToStart } from '../../tracer/hosts/node/children.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { inheritedDescriptors } from './descriptors.ts';
import type { Program } from './program.ts';
import { exitCodeFor, relaySignals } from './signals.ts';

export interface Ending {
  exitCode: number;
  signal?: NodeJS.Signals;
  /** A signal came, whether or not the program handled it. */
  interrupted: boolean;
}

export interface LaunchOptions {
  /** Supplies the program's input, in place of this process's. */
  feed?(stdin: Writable): void;
  /** Variables to add to the program's environment. */
  env?: NodeJS.ProcessEnv;
  /** Takes the program's output, in place of this process's streams. */
  output?(chunk: Buffer, stream: 'stdout' | 'stderr'): void;
  /** Ends the program, with SIGTERM. */
  stop?: AbortSignal;
}

/** On Windows, npm and most tools are batch files, which need cmd.exe and its way of quoting. */
const start =
  process.platform === 'win32'
    ? (createRequire(import.meta.url)('cross-spawn') as typeof spawn)
    : spawn;

/** How long to wait for output once the program has ended. A daemon may hold the pipes for ever. */
const OUTPUT_GRACE_MS = 1000;

/** Runs the program to its end. */
export function launch(
  { executable, args }: Program,
  session: Session,
  { feed, env, output, stop }: LaunchOptions = {},
): Promise<Ending> {
  const outputs = output ? 'pipe' : 'inherit';
  const joined = { ...process.env, ...env, ...environmentFor(session) };
  // @babel/register keeps its output by a file's time, and must not keep that of a changed text.
  if (session.fields) Object.assign(joined, { BABEL_DISABLE_CACHE: '1' });
  const child = start(executable, args, {
    env: environmentToStart(session, [executable, ...args], joined),
    stdio: [feed ? 'pipe' : 'inherit', outputs, outputs, ...inheritedDescriptors],
  });
  stop?.addEventListener('abort', () => child.kill());
  child.stdout?.on('data', (chunk: Buffer) => output?.(chunk, 'stdout'));
  child.stderr?.on('data', (chunk: Buffer) => output?.(chunk, 'stderr'));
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
      const grace = setTimeout(() => {
        child.stdout?.destroy();
        child.stderr?.destroy();
      }, OUTPUT_GRACE_MS);
      child.on('close', () => {
        clearTimeout(grace);
        resolve({ exitCode, signal: signal ?? undefined, interrupted });
      });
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

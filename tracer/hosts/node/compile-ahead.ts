/**
 * On a cold run, a second thread fills the cache with the files that the program is about to load.
 * The program takes a file's imports from the first on, and the thread takes them from the last.
 */
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { readFileSync } from '../shared/files.ts';
import { needsLowering } from '../shared/paths.ts';
import { SESSION_VARIABLE, type Session } from '../shared/session.ts';
import { isRelative, resolveAsTypeScript } from './resolve.ts';

export interface AheadData {
  session: Session;
  wantsMaps: boolean;
  /** Who has taken each file, by a hash of its path. Files that share a hash only lose the help. */
  claims: Int32Array;
}

const FREE = 0;
const IN_WORK = 1;
const TAKEN = 2;
const CLAIMS = 2 ** 16;

/** The thread has to load TypeScript too, which only pays when this much is about to be compiled. */
const MISSES_BEFORE_START = 4;
const LEAST_CHARACTERS = 300_000;
/** In case the thread has died. */
const LONGEST_WAIT_MS = 20_000;

function claimOf(file: string): number {
  let hash = 0;
  for (let index = 0; index < file.length; index++)
    hash = Math.imul(hash, 31) + file.charCodeAt(index);
  return (hash >>> 0) % CLAIMS;
}

/** The program's side. */
export class CompileAhead {
  readonly #data: () => Omit<AheadData, 'claims'>;
  readonly #claims = new Int32Array(new SharedArrayBuffer(4 * CLAIMS));
  readonly #missed: string[] = [];
  #worker: Worker | undefined;

  constructor(data: () => Omit<AheadData, 'claims'>) {
    this.#data = data;
  }

  /** Call before looking in the cache. Waits if the thread is working on the file. */
  take(file: string): void {
    const claim = claimOf(file);
    if (Atomics.compareExchange(this.#claims, claim, FREE, TAKEN) !== IN_WORK) return;
    Atomics.wait(this.#claims, claim, IN_WORK, LONGEST_WAIT_MS);
  }

  missed(file: string): void {
    if (this.#worker) return this.#worker.postMessage(file);
    if (this.#missed.push(file) !== MISSES_BEFORE_START || availableParallelism() < 2) return;
    const bundle = JSON.stringify(fileURLToPath(import.meta.url));
    const env = { ...process.env, NODE_OPTIONS: '', TERM: 'dumb', [SESSION_VARIABLE]: '' };
    try {
      this.#worker = new Worker(`require(${bundle}).runCompileAhead()`, {
        eval: true,
        workerData: { ...this.#data(), claims: this.#claims },
        // None of the program's preloads, and none of its streams.
        env,
        execArgv: [],
        stdout: true,
        stderr: true,
        resourceLimits: { maxYoungGenerationSizeMb: 192 },
      });
    } catch {
      return;
    }
    this.#worker.on('error', () => {}).unref();
    for (const earlier of this.#missed) this.#worker.postMessage(earlier);
  }
}

/** `import … from 'x'`, or a `require('x')` on a line that is not indented and holds no function. */
const EAGER_IMPORT =
  /^(?:(?:import|export|\})(?! type\b)[^'"\n]*?(?:from|^import) *|(?![\s/*])(?:(?!=>|function)[^\n]){0,200}?\brequire\()(['"])([^'"\n]+)\1|^import ['"]([^'"\n]+)/gm;

function importsOf(file: string, text: string): string[] {
  const { resolve } = createRequire(file);
  return [...text.matchAll(EAGER_IMPORT)].flatMap((match) => {
    const specifier = match[2] ?? match[3]!;
    try {
      const source =
        needsLowering(file) && isRelative(specifier) && resolveAsTypeScript(specifier, file);
      return source || resolve(specifier);
    } catch {
      return [];
    }
  });
}

export interface Compiler {
  traces(file: string): boolean;
  /** Puts in the cache what the program will ask for. */
  prepare(file: string, text: string): void;
}

/** The thread's side. */
export function compileAhead(port: MessagePort, claims: Int32Array, compiler: Compiler): void {
  const seen = new Set<string>();
  /** In the order in which the program will load them. */
  const pending: { file: string; text: string }[] = [];
  let characters = 0;

  function discover(file: string, found: typeof pending): void {
    if (seen.has(file) || !compiler.traces(file)) return;
    seen.add(file);
    const text = readFileSync(file, 'utf8');
    characters += text.length;
    found.push({ file, text });
    for (const imported of importsOf(file, text)) discover(imported, found);
  }

  function receive(file: string): void {
    const found: typeof pending = [];
    try {
      discover(file, found);
    } catch {
      // The program will report what cannot be read.
    }
    pending.unshift(...found);
  }

  port.on('message', (file: string) => {
    receive(file);
    while (characters >= LEAST_CHARACTERS) {
      for (let next; (next = receiveMessageOnPort(port));) receive(next.message as string);
      const last = pending.pop();
      if (!last) return;
      const claim = claimOf(last.file);
      if (Atomics.compareExchange(claims, claim, FREE, IN_WORK) !== FREE) continue;
      try {
        compiler.prepare(last.file, last.text);
      } catch {
        // As above.
      }
      Atomics.store(claims, claim, TAKEN);
      Atomics.notify(claims, claim);
    }
  });
}

import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { codeOf } from '../../trace/system-error.ts';

type FileSystem = Record<string, (...args: unknown[]) => unknown>;

const current = fs as unknown as FileSystem;
/** Taken before the program can replace them, as tests that mock the file system do. */
const originals = Object.keys(fs)
  .filter((name) => name.endsWith('Sync'))
  .map((name) => ({ name, original: current[name] }));
const realPath = fs.realpathSync.native;

/**
 * Runs `work` with Node's own functions back in `fs`. Holding on to them would not do: `writeFileSync`
 * calls whatever `fs.writeSync` is by then, and `require` calls `fs.readFileSync`.
 */
export function unmocked<T>(work: () => T): T {
  const mocks = originals.flatMap(({ name, original }) => {
    const mock = current[name];
    return mock !== original && Reflect.set(fs, name, original) ? { name, mock } : [];
  });
  try {
    return work();
  } finally {
    for (const { name, mock } of mocks) Reflect.set(fs, name, mock);
  }
}

const guarded = <Call extends (...args: never[]) => unknown>(call: Call): Call =>
  ((...args: never[]) => unmocked(() => call(...args))) as Call;

export const appendFileSync = guarded(fs.appendFileSync);
export const readFileSync = guarded(fs.readFileSync);
export const rmSync = guarded(fs.rmSync);
export const writeFileSync = guarded(fs.writeFileSync);
/** These call nothing else of `fs`. */
export const {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readlinkSync,
  renameSync,
  statSync,
  writeSync,
} = fs;

/** The modes of what holds source text and values. */
export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Windows refuses a rename for as long as a reader or a virus scanner has either file open. */
export function renameWithRetries(from: string, to: string, rename = renameSync): void {
  for (let wait = 5; ; wait *= 2) {
    try {
      return rename(from, to);
    } catch (error) {
      const isBusy = ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '');
      if (process.platform !== 'win32' || !isBusy || wait > 1000) throw error;
      sleep(wait);
    }
  }
}

/** A reader sees the old file or the new one, never half of it. By default only its owner can read it. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array,
  mode = PRIVATE_FILE,
): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}-${threadId}.tmp`);
  try {
    writeFileSync(draft, content, { mode });
    renameWithRetries(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw error;
  }
}

/** Undefined if `work` throws: a traced program must not fail for our sake. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean =>
  attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;

export const realPathOf = (path: string): string | undefined => attempt(() => realPath(path));

/** The folder itself, then each one above it. */
export function* foldersFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}

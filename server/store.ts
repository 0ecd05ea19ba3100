import { lstat, readdir, readFile, unlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { checkFileSize } from '../tracer/hosts/delivery/file-size.ts';
import type { Trace } from '../tracer/trace/format.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { newRunId, timeOfRunId } from '../tracer/trace/run-id.ts';
import { codeOf, reasonOf } from '../tracer/trace/system-error.ts';
import { writeDurably } from './write-durably.ts';

const EXTENSION = '.json';

export interface StoredRun {
  id: string;
  /** Milliseconds since 1970. */
  time: number;
}

/** A folder with one file, ID.json, for each run. Other processes may add to it at any time. */
export interface Store {
  /** Absolute. It is made with the first run. */
  readonly dir: string;
  save(trace: Trace): Promise<{ id: string; path: string }>;
  /** Returns whether there was such a run. */
  replace(id: string, trace: Trace): Promise<boolean>;
  /** Returns whether there was such a run. */
  remove(id: string): Promise<boolean>;
  read(id: string): Promise<Uint8Array | undefined>;
  /** A text that changes whenever the run's file does. */
  revision(id: string): Promise<string | undefined>;
  /** In no particular order. Reads no file. */
  list(): Promise<StoredRun[]>;
}

/** The disk refused. `cause` is the system's error. */
export class StoreError extends InputError {}

/** A plain name that stays in the folder on every system, and is not hidden, as drafts are. */
const isRunId = (id: string): boolean => /^(?!\.)[^/\\:\p{Cc}]+$/u.test(id);

export function runIdOf(fileName: string): string | undefined {
  const id = fileName.slice(0, -EXTENSION.length);
  return fileName.endsWith(EXTENSION) && isRunId(id) ? id : undefined;
}

export function openStore(folder: string): Store {
  const dir = resolve(folder);
  const pathOf = (id: string): string => join(dir, id + EXTENSION);

  const failure = (action: string, cause: unknown): StoreError =>
    new StoreError(`Cannot ${action} in ${folder}: ${reasonOf(cause)}.`, { cause });

  /** Gives undefined for what is not there: another process may delete a run at any moment. */
  const ifPresent = <T>(action: string, work: Promise<T>): Promise<T | undefined> =>
    work.catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENAMETOOLONG') return undefined;
      throw failure(action, error);
    });

  /** Only a regular file is a run: a link could lead out of the folder. */
  async function find(
    id: string,
  ): Promise<{ mtimeMs: number; size: number; revision: string } | undefined> {
    const stats = isRunId(id) ? await ifPresent('read the run', lstat(pathOf(id))) : undefined;
    if (!stats?.isFile()) return undefined;
    return {
      mtimeMs: stats.mtimeMs,
      size: stats.size,
      revision: `${stats.ino} ${stats.size} ${stats.ctimeMs}`,
    };
  }

  const write = (id: string, trace: Trace): Promise<void> =>
    writeDurably(pathOf(id), JSON.stringify(trace)).catch((error: unknown) => {
      throw failure('store the run', error);
    });

  return {
    dir,
    async save(trace) {
      const id = newRunId();
      await write(id, trace);
      return { id, path: pathOf(id) };
    },
    async replace(id, trace) {
      if (!(await find(id))) return false;
      await write(id, trace);
      return true;
    },
    async remove(id) {
      if (!(await find(id))) return false;
      await ifPresent('delete the run', unlink(pathOf(id)));
      return true;
    },
    async read(id) {
      const found = await find(id);
      if (!found) return undefined;
      checkFileSize(found.size);
      return ifPresent('read the run', readFile(pathOf(id)));
    },
    revision: async (id) => (await find(id))?.revision,
    async list() {
      const entries = await ifPresent('list the runs', readdir(dir, { withFileTypes: true }));
      const runs = await Promise.all(
        (entries ?? []).map(async (entry) => {
          const id = entry.isFile() ? runIdOf(entry.name) : undefined;
          if (id === undefined) return [];
          const time = timeOfRunId(id) ?? (await find(id))?.mtimeMs;
          return time === undefined ? [] : { id, time: Math.floor(time) };
        }),
      );
      return runs.flat();
    },
  };
}

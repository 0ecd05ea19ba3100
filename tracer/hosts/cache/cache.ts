import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import zlib from 'node:zlib';
import { InputError } from '../../trace/input-error.ts';
import type * as Compiler from '../compile/compiler.ts';
import type { Compiled } from '../compile/request.ts';
import {
  attempt,
  existsSync,
  lstatSync,
  mkdirSync,
  PRIVATE_FOLDER,
  readFileSync,
  sleep,
  statSync,
  unmocked,
  writeAtomically,
} from '../project/files.ts';
import { hash, stampOf } from '../project/hash.ts';
import { ownFolder } from '../project/paths.ts';
import { variable } from '../project/variables.ts';
import { currentSession } from '../session/session.ts';
import { succeeds, threadName } from '../session/spool.ts';
import { isRunning } from '../project/processes.ts';
import { withProgress } from './progress.ts';

export type { InstrumentOptions, InstrumentResult } from '../compile/compiler.ts';

/** The bundle of compiler.ts. It is CommonJS, since module hooks cannot wait for an import. */
const compilerPath = (): string => join(ownFolder(), 'tracer/hosts/compile/compiler.cjs');

let version: string | undefined;

/** Changes with every build of the transformer, and with the TypeScript that it runs on. */
export function compilerVersion(): string {
  const manifest = (): string =>
    unmocked(() => createRequire(compilerPath()).resolve('typescript/package.json'));
  return (version ??= hash(readFileSync(compilerPath()), readFileSync(manifest())));
}

/** Whether no other user can put a file in the folder. Windows has no such modes. */
function isOwnFolder(folder: string): boolean {
  mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
  const user = process.getuid?.();
  if (user === undefined) return true;
  const { uid, mode } = statSync(folder);
  // Whoever owns a link can point it elsewhere.
  return uid === user && lstatSync(folder).uid === user && (mode & 0o022) === 0;
}

/** Entries are run as code, so a folder that others can write to is passed over. */
function chooseFolder(root: string): string | undefined {
  const inProject =
    existsSync(join(root, 'node_modules')) && join(root, 'node_modules/.cache/initrace');
  const preferred = variable('INITRACE_CACHE') || inProject;
  if (preferred && isOwnFolder(preferred)) return preferred;
  const inTemporary = join(tmpdir(), `initrace-cache-${process.getuid?.() ?? 'user'}`);
  return isOwnFolder(inTemporary) ? inTemporary : undefined;
}

export interface CacheAddress {
  root: string;
  /** The file and the options. Each has one entry, so edits do not make the cache grow. */
  slot: unknown;
  /** Everything else that the value depends on. Each read and each write hashes it anew. */
  content: string[];
  /** The value does not depend on the compiler, whose version takes a while to work out. */
  ignoresCompiler?: boolean;
}

const folders = new Map<string, string | undefined>();

export function cacheFolder(root: string): string | undefined {
  if (!folders.has(root))
    folders.set(
      root,
      attempt(() => chooseFolder(root)),
    );
  return folders.get(root);
}

function entryAt(address: CacheAddress): { path: string; key: string } | undefined {
  const { root, slot, content, ignoresCompiler } = address;
  const folder = cacheFolder(root);
  if (!folder) return undefined;
  return {
    path: folder + sep + hash(root + JSON.stringify(slot)),
    key: hash(ignoresCompiler ? '' : compilerVersion(), ...content),
  };
}

const { crc32 } = zlib;
const SEAL_LENGTH = 48;
/** An entry starts with its key and a checksum. */
const sealOf = (key: string, value: Buffer): string =>
  key + crc32(value).toString(16).padStart(8, '0');

/** A damaged entry is a miss. */
export function readCached<T>(address: CacheAddress): T | undefined {
  const entry = entryAt(address);
  if (!entry || !existsSync(entry.path)) return undefined;
  return attempt(() => {
    const bytes = readFileSync(entry.path);
    const value = bytes.subarray(SEAL_LENGTH);
    const isIntact = bytes.toString('latin1', 0, SEAL_LENGTH) === sealOf(entry.key, value);
    return isIntact ? (deserialize(value) as T) : undefined;
  });
}

export function writeCached(address: CacheAddress, value: unknown): void {
  const entry = entryAt(address);
  if (!entry) return;
  attempt(() => {
    const folder = dirname(entry.path);
    if (!existsSync(folder)) mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    const bytes = serialize(value);
    writeAtomically(entry.path, Buffer.concat([Buffer.from(sealOf(entry.key, bytes)), bytes]));
  });
}

let hasCompiler = false;

/** Has `initrace run` put the result in the cache. Returns false where this thread had better do the work. */
function askRun(request: Parameters<typeof cached>): boolean {
  const { compiler, restarts } = currentSession() ?? {};
  // A program with no other process is spared the waiting. The service would not see a tsconfig change
  // between restarts, nor into the zip files of Plug'n'Play.
  const isAlone = isMainThread && process.ppid === compiler?.pid;
  if (!compiler || hasCompiler || isAlone || restarts || process.versions.pnp) return false;
  const path = join(compiler.folder, threadName);
  if (!succeeds(() => writeAtomically(path, serialize(request)))) return false;
  for (
    let wait = 0.5;
    existsSync(path) && (wait < 20 || isRunning(compiler.pid));
    wait = Math.min(wait * 1.2, 20)
  )
    sleep(wait);
  return true;
}

type Jobs = typeof Compiler;

/** What a function of compiler.ts returns. The compiler, and with it TypeScript, is loaded only on a miss. */
export function cached<Job extends keyof Jobs>(
  address: CacheAddress,
  job: Job,
  args: Parameters<Jobs[Job]>,
  filename?: string,
): ReturnType<Jobs[Job]> {
  type Entry = { result: ReturnType<Jobs[Job]> };
  function read(): Entry | undefined {
    const entry = readCached<Entry>(address);
    const { dependencies = {} } = (entry?.result ?? {}) as Partial<Compiled>;
    const isFresh = Object.entries(dependencies).every(([path, stamp]) => stampOf(path) === stamp);
    return isFresh ? entry : undefined;
  }
  const entry = read() ?? (askRun([address, job, args, filename]) && read());
  if (entry) return entry.result;
  const result = withProgress(filename, () =>
    runCompiler((jobs) => Reflect.apply(jobs[job], undefined, args) as Entry['result']),
  );
  writeCached(address, { result });
  return result;
}

export function runCompiler<T>(work: (compiler: typeof Compiler) => T): T {
  hasCompiler = true;
  try {
    return unmocked(() => work(createRequire(compilerPath())(compilerPath()) as typeof Compiler));
  } catch (error) {
    // The bundle has its own copy of the class.
    throw (error as Error).name === 'InputError' ? new InputError((error as Error).message) : error;
  }
}

/** For `content`. Escaping a map's texts would take longer than hashing them. */
export function contentOfMap(map: Compiler.InstrumentOptions['inputMap']): string[] {
  if (!map || typeof map === 'string') return [map || ''];
  const { mappings, sourcesContent, ...rest } = map;
  return [JSON.stringify(rest), String(mappings), ...(sourcesContent ?? []).map(String)];
}

/** `instrument()`, cached by content, options and version. */
export function cachedInstrument(
  code: string,
  options: Compiler.InstrumentOptions,
): Compiler.InstrumentResult {
  const { inputMap, ...rest } = options;
  const root = options.root ?? process.cwd();
  const address = { root, slot: ['instrument', rest], content: [code, ...contentOfMap(inputMap)] };
  return cached(address, 'instrument', [code, { ...options, root }], options.filename);
}

import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { InputError } from '../../trace/input-error.ts';
import { decodeEntry, encodeEntry, hash } from './cache-entry.ts';
import type * as Compiler from '../compile/compiler.ts';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  PRIVATE_FOLDER,
  readFileSync,
  statSync,
  unmocked,
  writeAtomically,
} from '../project/files.ts';
import { ownFolder } from '../project/paths.ts';
import { variable } from '../project/variables.ts';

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
function cacheFolder(root: string): string | undefined {
  const inProject =
    existsSync(join(root, 'node_modules')) && join(root, 'node_modules/.cache/initrace');
  const preferred = variable('INITRACE_CACHE') || inProject;
  if (preferred && isOwnFolder(preferred)) return preferred;
  const inTemporary = join(tmpdir(), `initrace-cache-${process.getuid?.() ?? 'user'}`);
  return isOwnFolder(inTemporary) ? inTemporary : undefined;
}

function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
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

function entryAt(address: CacheAddress): { path: string; key: string } | undefined {
  const { root, slot, content, ignoresCompiler } = address;
  if (!folders.has(root))
    folders.set(
      root,
      ignoringErrors(() => cacheFolder(root)),
    );
  const folder = folders.get(root);
  if (!folder) return undefined;
  return {
    path: folder + sep + hash(root + JSON.stringify(slot)),
    key: hash(ignoresCompiler ? '' : compilerVersion(), ...content),
  };
}

let wasMissing = false;

/** A damaged entry is a miss. */
export function readCached<T>(address: CacheAddress): T | undefined {
  const entry = entryAt(address);
  // Misses come in runs, and throwing for each would take longer than looking first.
  if (!entry || (wasMissing && !existsSync(entry.path))) return undefined;
  const bytes = ignoringErrors(() => readFileSync(entry.path));
  wasMissing = !bytes;
  return bytes && ignoringErrors(() => decodeEntry<T>(bytes, entry.key));
}

export function writeCached(address: CacheAddress, value: unknown): void {
  const entry = entryAt(address);
  if (!entry) return;
  ignoringErrors(() => {
    const folder = dirname(entry.path);
    if (!existsSync(folder)) mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    writeAtomically(entry.path, encodeEntry(value, entry.key));
  });
}

export interface CacheRequest<T> extends CacheAddress {
  isFresh?(result: T): boolean;
}

/** Loads the compiler, and with it TypeScript, only on a miss. */
export function cached<T>(request: CacheRequest<T>, work: (compiler: typeof Compiler) => T): T {
  const stored = readCached<T>(request);
  if (stored !== undefined && (request.isFresh?.(stored) ?? true)) return stored;
  const result = runCompiler(work);
  writeCached(request, result);
  return result;
}

export function runCompiler<T>(work: (compiler: typeof Compiler) => T): T {
  try {
    return unmocked(() => work(createRequire(compilerPath())(compilerPath()) as typeof Compiler));
  } catch (error) {
    // The bundle has its own copy of the class.
    throw (error as Error).name === 'InputError' ? new InputError((error as Error).message) : error;
  }
}

/** `instrument()`, cached by content, options and version. */
export function cachedInstrument(
  code: string,
  options: Compiler.InstrumentOptions,
): Compiler.InstrumentResult {
  const { inputMap, ...rest } = options;
  return cached(
    {
      root: options.root ?? process.cwd(),
      slot: ['instrument', rest],
      content: [code, JSON.stringify(inputMap ?? null)],
    },
    (compiler) => compiler.instrument(code, options),
  );
}

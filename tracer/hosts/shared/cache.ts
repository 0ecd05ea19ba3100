import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../trace/input-error.ts';
import type * as Compiler from './compiler.ts';
import { existsSync, mkdirSync, readFileSync, statSync, writeAtomically } from './files.ts';

export type { InstrumentOptions, InstrumentResult } from './compiler.ts';

const hash = (...parts: (string | Buffer)[]): string =>
  parts.reduce((sum, part) => sum.update(part).update('\0'), createHash('sha1')).digest('hex');

/** The bundle of compiler.ts. It is CommonJS, since module hooks cannot wait for an import. */
const compilerPath = (): string =>
  fileURLToPath(new URL('../shared/compiler.cjs', import.meta.url));

let version: string | undefined;

/** Changes with every build of the transformer, and with the TypeScript that it runs on. */
export function compilerVersion(): string {
  const manifest = (): string => createRequire(compilerPath()).resolve('typescript/package.json');
  return (version ??= hash(readFileSync(compilerPath()), readFileSync(manifest())));
}

/** Entries are run as code, so a folder in the shared temporary one must be the user's own. */
function cacheFolder(root: string): string | undefined {
  if (process.env.INITRACE_CACHE) return process.env.INITRACE_CACHE;
  if (existsSync(join(root, 'node_modules'))) return join(root, 'node_modules/.cache/initrace');
  const user = process.getuid?.();
  const folder = join(tmpdir(), `initrace-cache-${user ?? 'user'}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return user === undefined || statSync(folder).uid === user ? folder : undefined;
}

function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export interface CacheRequest<T> {
  root: string;
  /** The file and the options. Each has one entry, so edits do not make the cache grow. */
  slot: unknown;
  /** Everything else that the result depends on. */
  content: string[];
  isFresh?(result: T): boolean;
}

const folders = new Map<string, string | undefined>();
const CHECKSUM_LENGTH = 40;

/** Loads the compiler, and with it TypeScript, only on a miss. A damaged entry is a miss. */
export function cached<T>(request: CacheRequest<T>, work: (compiler: typeof Compiler) => T): T {
  const { root, slot, content, isFresh = () => true } = request;
  if (!folders.has(root)) {
    folders.set(
      root,
      ignoringErrors(() => cacheFolder(root)),
    );
  }
  const folder = folders.get(root);
  const path = folder && join(folder, hash(root, JSON.stringify(slot)));
  const key = hash(compilerVersion(), ...content);

  const entry = path ? ignoringErrors(() => readFileSync(path)) : undefined;
  const stored = entry?.subarray(CHECKSUM_LENGTH);
  if (stored && entry?.toString('latin1', 0, CHECKSUM_LENGTH) === hash(key, stored)) {
    const result = JSON.parse(stored.toString()) as T;
    if (isFresh(result)) return result;
  }

  const result = runCompiler(work);
  if (path) {
    ignoringErrors(() => {
      const json = JSON.stringify(result);
      mkdirSync(folder, { recursive: true });
      writeAtomically(path, hash(key, json) + json);
    });
  }
  return result;
}

export function runCompiler<T>(work: (compiler: typeof Compiler) => T): T {
  try {
    return work(createRequire(compilerPath())(compilerPath()) as typeof Compiler);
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

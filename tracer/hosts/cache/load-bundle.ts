/** Loads a large CommonJS file from V8's bytecode, which spares every later run compiling it. */
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import timers from 'node:timers';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { hash } from '../project/hash.ts';
import { readCached, writeCached } from './cache.ts';
import { readFileSync } from '../project/files.ts';

const HEAD = '(function (module, require, __filename, __dirname) {';

/** Values, such as a port or the text after `-e`, would make an entry for each run. */
const isFlagAlone = (argument: string): boolean => /^--[\w-]+$/.test(argument);

/** Bytecode covers the functions that have run, so later is better. A hooks' thread has no exit. */
function later(work: () => void): void {
  if (isMainThread) process.on('exit', work);
  else timers.setImmediate(work).unref();
}

export interface BundleUse {
  /** Callers that run different parts of the file keep their bytecode apart by this. */
  purpose?: string;
  /** Asked at the end. The bytecode of a run such as `--help` would lack most functions for good. */
  isTypical?(): boolean;
}

/** Runs the file anew at each call. It must not use `import()`, which fails in such code. */
export function loadBundle<Exports>(
  file: string,
  root: string,
  { purpose = '', isTypical = () => true }: BundleUse = {},
): Exports {
  const bytes = readFileSync(file);
  // V8 refuses bytecode that was made under other flags.
  const slot = ['bundle', file, purpose, process.version, process.execArgv.filter(isFlagAlone)];
  const address = { root, slot, content: [hash(bytes)], ignoresCompiler: true };
  const cachedData = readCached<{ bundleBytecode: Buffer }>(address)?.bundleBytecode;
  const script = new Script(`${HEAD}${bytes.toString()}\n})`, { filename: file, cachedData });
  if (!cachedData || script.cachedDataRejected)
    later(() => isTypical() && writeCached(address, { bundleBytecode: script.createCachedData() }));
  const module = { exports: {} };
  const run = script.runInThisContext() as (...given: unknown[]) => void;
  run(module, createRequire(file), file, dirname(file));
  return module.exports as Exports;
}

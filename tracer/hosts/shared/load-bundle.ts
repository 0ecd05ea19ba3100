/** Loads one of our own CommonJS bundles from V8's bytecode, which spares every later run compiling it. */
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { readCached, writeCached } from './cache.ts';
import { readFileSync } from './files.ts';

type Bundle = (module: { exports: unknown }, require: NodeJS.Require, filename: string) => void;

/** Runs the file anew at each call. It must not use `import()`, which fails in such code. */
export function loadBundle<Exports>(file: string, root: string): Exports {
  const code = readFileSync(file).toString();
  // V8 refuses bytecode that was made under other flags.
  const slot = ['bundle', file, process.version, process.execArgv.filter(isFlagAlone)];
  const address = { root, slot, content: [code] };
  const cachedData = readCached<{ bundleBytecode: Buffer }>(address)?.bundleBytecode;
  const script = new Script(`(function (module, require, __filename) {${code}\n})`, {
    filename: file,
    cachedData,
  });
  // By then it covers all the functions that ran.
  if (!cachedData || script.cachedDataRejected)
    process.on('exit', () => writeCached(address, { bundleBytecode: script.createCachedData() }));
  const module = { exports: {} };
  (script.runInThisContext() as Bundle)(module, createRequire(file), file);
  return module.exports as Exports;
}

/** Values, such as a port or the text after `-e`, would make an entry for each run. */
const isFlagAlone = (argument: string): boolean => /^--[\w-]+$/.test(argument);

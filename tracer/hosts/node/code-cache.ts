/**
 * Keeps V8's bytecode of instrumented CommonJS, so that a warm run neither parses nor compiles it.
 * Node's loader takes no such data. It gets a stub instead, which calls the function compiled here.
 */
import Module from 'node:module';
import { Script } from 'node:vm';

const KEY = 'initrace.module';
/** The name under which the stub shows in a stack, for it to be left out. */
export const STUB_NAME = 'initrace:stub';
const STUB = `const key = Symbol.for('${KEY}'), run = module[key]; delete module[key];
return run.apply(this, arguments);
//# sourceURL=${STUB_NAME}`;

const HEAD = '(function (exports, require, module, __filename, __dirname) { ';

const loader = Module as unknown as { wrap: unknown; wrapper: string[] };
const { wrap } = loader;
const wrapper = loader.wrapper.join();

/** Scripts whose bytecode is to be stored. By the exit, it covers all the functions that ran. */
const unsaved = new Map<string, () => void>();

export function saveBytecodeOnExit(): void {
  process.on('exit', () => unsaved.forEach((save) => save()));
}

export interface CacheableCode {
  file: string;
  code: string;
  /** It is kept with its code, since V8 itself only compares the length. */
  bytecode: Uint8Array | undefined;
  saveBytecode(bytecode: Uint8Array): void;
}

/** The text to give Node's `_compile` in place of the code. */
export function throughCodeCache(
  module: object,
  { file, code, bytecode: cachedData, saveBytecode }: CacheableCode,
): string {
  // rewire and its like add their own text through these.
  if (loader.wrap !== wrap || loader.wrapper.join() !== wrapper) return code;
  let script: Script;
  try {
    const options = { filename: file, columnOffset: -HEAD.length, cachedData };
    script = new Script(`${HEAD}${code.replace(/^#!/, '//')}\n})`, options);
  } catch {
    // It may be an ES module. If not, Node reports the error.
    return code;
  }
  if (!cachedData || script.cachedDataRejected)
    unsaved.set(file, () => saveBytecode(script.createCachedData()));
  const run: unknown = script.runInThisContext();
  Object.defineProperty(module, Symbol.for(KEY), { value: run, configurable: true });
  return STUB;
}

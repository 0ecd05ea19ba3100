/**
 * tsx reads CommonJS sources straight from disk, past every module hook. It must
 * get the instrumented TypeScript, because lowering can remove field declarations. So its own
 * reads, and no one else's, are answered here.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import { needsLowering } from '../project/paths.ts';
import { callerOf } from './caller.ts';
import type { Pipeline } from './pipeline.ts';

export const isTsxFile = (file: string): boolean => /node_modules[\\/]tsx[\\/]dist[\\/]/.test(file);

export function serveTsx(pipeline: Pipeline): void {
  /** How to change the text of a file that tsx asks for, if at all. */
  function editorOf(path: unknown, encoding: unknown): ((text: string) => string) | undefined {
    const file = path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : path;
    if (encoding !== 'utf8' || typeof file !== 'string') return undefined;
    if (!needsLowering(file) && !/\.m?js$/.test(file)) return undefined;
    if (!pipeline.traces(file)) return undefined;
    return (text) => pipeline.instrument(file, text, 'compiler') ?? text;
  }

  function intercept<Read extends (...args: never[]) => unknown>(read: Read): Read {
    const apply = (target: Read, self: unknown, args: unknown[]): unknown => {
      const edit = editorOf(args[0], args[1]);
      const result = Reflect.apply(target, self, args) as string | Promise<string>;
      if (!edit || !isTsxFile(callerOf(apply))) return result;
      return typeof result === 'string' ? edit(result) : result.then(edit);
    };
    return new Proxy(read, { apply });
  }

  fs.readFileSync = intercept(fs.readFileSync);
  fs.promises.readFile = intercept(fs.promises.readFile);
  syncBuiltinESMExports();
}

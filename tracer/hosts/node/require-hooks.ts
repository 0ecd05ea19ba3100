/** `--fields` through a `require` hook, such as ts-node's or Babel's: it reads the file with its fields lowered. */
import fs from 'node:fs';
import Module, { syncBuiltinESMExports } from 'node:module';
import { extname } from 'node:path';
import { isInstrumented } from '../../transform/marker.ts';
import type { Pipeline } from './pipeline.ts';

export interface Loadable {
  children?: Loadable[];
  filename: string | null;
  load(file: string): unknown;
  _compile(source: string, file: string, format?: string): unknown;
}

export const loader = Module as unknown as {
  prototype: Loadable;
  _cache: Record<string, Loadable | undefined>;
  _extensions: Record<string, (module: Loadable, file: string) => void>;
  _resolveFilename(request: string, parent?: Loadable | null, ...rest: unknown[]): string;
};

/** The file that is being loaded, until its code reaches `_compile`. */
let served: { file: string; text: string; wasRead?: true } | undefined;

/** Whether a hook has made `code` of our text. It may have answered from a cache of its own. */
export function isForcedOutput(file: string, code: string): boolean {
  if (served?.file !== file) return false;
  const { text, wasRead = false } = served;
  served = undefined;
  return wasRead && isInstrumented(code) === isInstrumented(text);
}

export function forceFieldsThroughHooks(pipeline: Pipeline): void {
  const { _extensions: handlers } = loader;
  const ownHandlers = Object.getOwnPropertyNames(handlers).map((name) => handlers[name]);
  // Hooks read the file themselves, or have Node's handler read it.
  fs.readFileSync = new Proxy(fs.readFileSync, {
    apply(target, self, args: unknown[]): unknown {
      const read: unknown = Reflect.apply(target, self, args);
      if (!served || args[0] !== served.file) return read;
      served.wasRead = true;
      return typeof read === 'string' ? served.text : Buffer.from(served.text);
    },
  });
  syncBuiltinESMExports();

  const { load } = loader.prototype;
  loader.prototype.load = function (file) {
    const isHooked = !ownHandlers.includes(handlers[extname(file)] ?? handlers['.js']);
    const text = isHooked ? pipeline.withForcedFields(file) : undefined;
    // Babel loads its plugins while it compiles the first file.
    const outer = served;
    served = text === undefined ? undefined : { file, text };
    try {
      return load.call(this, file);
    } finally {
      served = outer;
    }
  };
}

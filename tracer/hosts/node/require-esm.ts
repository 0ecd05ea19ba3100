/**
 * Without `registerHooks`, the imports of a required ES module pass no hook. The loader reads them
 * with `fs.openSync(URL)`, so while a module loads, such a call gets an instrumented copy.
 */
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { decodeText } from '../../trace/decode.ts';
import { existsSync, readFileSync } from '../project/files.ts';
import { needsLowering } from '../project/paths.ts';
import { scratchFile } from '../session/spool.ts';
import { withViteForVitest } from '../test-runners/adopt.ts';
import { callerOf } from './caller.ts';
import type { Pipeline } from './pipeline.ts';

let depth = 0;

/** Returns the function that ends the interception. */
export function withImportsOfRequiredEsm(pipeline: Pipeline): () => void {
  if (depth > 0) return () => {};
  const { openSync } = fs;

  function copyOf(file: string): string | undefined {
    const isTraced = !needsLowering(file) && pipeline.traces(file);
    const code = isTraced
      ? pipeline.instrument(file, decodeText(readFileSync(file)), 'engine')
      : withViteForVitest(file);
    const isOpen = existsSync(pipeline.session.spool);
    return code !== undefined && isOpen ? scratchFile(pipeline.session, code) : undefined;
  }

  const apply = (target: typeof openSync, self: unknown, [path, ...rest]: unknown[]): unknown => {
    const isImport = path instanceof URL && callerOf(apply, 1) === 'node:internal/modules/esm/load';
    return Reflect.apply(target, self, [
      (isImport && copyOf(fileURLToPath(path))) || path,
      ...rest,
    ]);
  };
  const intercepted = new Proxy(openSync, { apply });
  fs.openSync = intercepted;
  depth++;
  return () => {
    depth--;
    // The module may have wrapped it in turn, as graceful-fs does.
    if (fs.openSync === intercepted) fs.openSync = openSync;
  };
}

import { hash } from '../cache/cache-entry.ts';
import { cached, type CacheRequest, writeCached } from '../cache/cache.ts';
import { stampOf } from '../project/stamp.ts';
import { tsconfigOf } from '../project/tsconfig.ts';
import type { Compiled, CompileRequest } from '../compile/request.ts';
import { withProgress } from './progress.ts';

export interface CachedCompiled {
  compiled: Compiled;
  /** Only if the cache had the file. */
  saveBytecode?: (bytecode: Uint8Array) => void;
}

export function compileCached(request: CompileRequest): CachedCompiled {
  const { source, inputMap, ...options } = request;
  const tsconfig = options.lowering?.tsconfig ? tsconfigOf(options.file)?.text : undefined;
  const address: CacheRequest<Compiled> = {
    root: options.root,
    slot: options,
    content: [hash(source), JSON.stringify(inputMap ?? null), tsconfig ?? ''],
    isFresh: ({ dependencies }) =>
      Object.entries(dependencies).every(([path, stamp]) => stampOf(path) === stamp),
  };
  let wasCached = true;
  const compiled = cached(address, (compiler) => {
    wasCached = false;
    return withProgress(options.filename, source.length, () => compiler.compileModule(request));
  });
  if (!wasCached) return { compiled };
  return { compiled, saveBytecode: (bytecode) => writeCached(address, { ...compiled, bytecode }) };
}

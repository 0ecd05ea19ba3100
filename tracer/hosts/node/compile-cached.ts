import { hash } from '../cache/cache-entry.ts';
import { cached, type CacheRequest } from '../cache/cache.ts';
import { stampOf } from '../project/stamp.ts';
import { tsconfigOf } from '../project/tsconfig.ts';
import type { Compiled, CompileRequest } from '../compile/request.ts';
import { withProgress } from './progress.ts';

export function compileCached(request: CompileRequest): Compiled {
  const { source, inputMap, ...options } = request;
  const tsconfig = options.lowering?.tsconfig ? tsconfigOf(options.file)?.text : undefined;
  const address: CacheRequest<Compiled> = {
    root: options.root,
    slot: options,
    content: [hash(source), JSON.stringify(inputMap ?? null), tsconfig ?? ''],
    isFresh: ({ dependencies }) =>
      Object.entries(dependencies).every(([path, stamp]) => stampOf(path) === stamp),
  };
  return cached(address, (compiler) =>
    withProgress(options.filename, source.length, () => compiler.compileModule(request)),
  );
}

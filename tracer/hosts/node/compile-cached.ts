import { cached } from '../shared/cache.ts';
import { tsconfigOf } from '../shared/tsconfig.ts';
import type { Compiled, CompileRequest } from './compile/request.ts';
import { stampOf } from '../shared/stamp.ts';
import { withProgress } from './progress.ts';

export function compileCached(request: CompileRequest, onMiss: () => void): Compiled {
  const { source, inputMap, ...options } = request;
  const tsconfig = options.lowering?.tsconfig ? tsconfigOf(options.file)?.text : undefined;
  return cached<Compiled>(
    {
      root: options.root,
      onMiss,
      slot: options,
      content: [source, JSON.stringify(inputMap ?? null), tsconfig ?? ''],
      isFresh: ({ dependencies }) =>
        Object.entries(dependencies).every(([path, stamp]) => stampOf(path) === stamp),
    },
    (compiler) =>
      withProgress(options.filename, source.length, () => compiler.compileModule(request)),
  );
}

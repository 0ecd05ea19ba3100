/** A trace's paths are relative to its working folder, and that is relative to the repository's root. */
import type { Trace } from './format.ts';

/** Joins paths with forward slashes, and resolves their `.` and `..`. */
export function joinPaths(...paths: string[]): string {
  const parts: string[] = [];
  for (const part of paths.join('/').split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

export const pathInRepository = ({ run }: Pick<Trace, 'run'>, path: string): string =>
  run.folder ? joinPaths(run.folder, path) : path;

/** The same trace, as if it had run in the repository's root. */
export function fromRepositoryRoot(trace: Trace): Trace {
  if (!trace.run.folder) return trace;
  const move = (path: string): string => pathInRepository(trace, path);
  const moveAll = <T extends { path: string }>(records: T[]): T[] =>
    records.map((record) => ({ ...record, path: move(record.path) }));
  const { files, imports, loaded, loadOrders } = trace;
  return {
    ...trace,
    run: { ...trace.run, folder: '' },
    files: moveAll(files),
    imports: imports.map(({ from, to }) => ({ from: move(from), to: move(to) })),
    ...(loaded && { loaded: moveAll(loaded) }),
    ...(loadOrders && {
      loadOrders: loadOrders.map((order) => ({ ...order, modules: moveAll(order.modules) })),
    }),
  };
}

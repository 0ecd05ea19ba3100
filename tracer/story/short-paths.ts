import type { Trace } from '../trace/format.ts';

/** `a/b/c.ts` ends in `c.ts`, `b/c.ts` and `a/b/c.ts`. */
function endingsOf(path: string): string[] {
  const parts = path.split('/');
  return parts.map((_, index) => parts.slice(-1 - index).join('/'));
}

/** Shortens a path to its file's name, with as many folders as tell it from the other `paths`. */
export function shortPaths(paths: string[]): (path: string) => string {
  const counts = new Map<string, number>();
  for (const ending of [...new Set(paths)].flatMap(endingsOf))
    counts.set(ending, (counts.get(ending) ?? 0) + 1);
  return (path) => endingsOf(path).find((ending) => (counts.get(ending) ?? 0) < 2) ?? path;
}

const known = new WeakMap<Trace, (path: string) => string>();

export function shortPathsOf(trace: Trace): (path: string) => string {
  if (!known.has(trace)) {
    const imported = trace.imports.flatMap(({ from, to }) => [from, to]);
    const loaded = trace.loadOrders?.flatMap(({ modules }) => modules) ?? [];
    const paths = [...trace.files, ...loaded].map(({ path }) => path);
    known.set(trace, shortPaths([...paths, ...imported]));
  }
  return known.get(trace)!;
}

/** Small look-ups in a trace. */
import type { ChainLink, Site, Trace } from '../trace/format.ts';
import type { Location } from './finding.ts';

const NODE_MODULES_WITH_CLASSES =
  /^(node:|(async_hooks|buffer|child_process|crypto|events|fs|http|http2|https|net|readline|stream|tls|url|util|worker_threads|zlib)(\/|$))/;

export function locationOf(trace: Trace, site: number): Location {
  const { file, line, column, endLine, endColumn } = trace.sites[site]!;
  return { file: trace.files[file]!.path, line, column, endLine, endColumn };
}

/** The package that a specifier names, unless it is a path, an alias or one of Node's own. */
export function packageNamedBy(specifier: string): string | undefined {
  if (NODE_MODULES_WITH_CLASSES.test(specifier)) return undefined;
  return /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

/** The `--include` value that would open a base that is not instrumented. */
export function includeFor(trace: Trace, chain: ChainLink[], lane: number): string | undefined {
  const link = chain[lane];
  if (!link || link.site !== undefined || link.builtin) return undefined;
  const heir = chain.slice(lane).find(({ site }) => site !== undefined);
  const from = heir && trace.sites[heir.site!]!.from;
  return from === undefined ? undefined : packageNamedBy(from);
}

/** Whether code is not traced or lies in a package, so that the user cannot change it. */
export function isOutOfReach(trace: Trace, site: number | undefined): boolean {
  return (
    site === undefined || /(^|\/)node_modules\//.test(trace.files[trace.sites[site]!.file]!.path)
  );
}

export function isTypeScript(trace: Trace, site: Site): boolean {
  return site.typed === true || /\.[cm]?tsx?$/.test(trace.files[site.file]!.path);
}

/**
 * The name that the user knows a class by. A decorator or a library may wrap it in a subclass of
 * its own, such as `class extended extends target {}`.
 */
export function userClassName(trace: Trace, index: number): string {
  const { name, chain } = trace.classes[index]!;
  const named = chain.filter((link) => link.site !== undefined && /^[_$]*\p{Lu}/u.test(link.name));
  return (named.findLast(({ site }) => !isOutOfReach(trace, site)) ?? named.at(-1))?.name ?? name;
}

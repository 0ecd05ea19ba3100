import type { ChainLink, Trace, TracedClass } from '../trace/format.ts';
import { isLibrary } from './library.ts';
import { linesOf } from '../trace/source-text.ts';

/** A minified package calls `LitElement` `i`, but its source map leads to the declaration. */
function declaredName(trace: Trace, { name, site: index }: ChainLink): string {
  const site = trace.sites[index ?? -1];
  const file = site && trace.files[site.file];
  if (!file || !isLibrary({ file: file.path }) || name.length > 2) return name;
  const text = linesOf(file)[site.line - 1]?.slice(site.column - 1, site.column + 200) ?? '';
  return /^\s*(?:\w+\s+)*?class\s+(?!extends\b)([\w$]+)/.exec(text)?.[1] ?? name;
}

const chains = new WeakMap<TracedClass, ChainLink[]>();

/** A class's chain, under the names that a reader knows. */
export function chainOf(trace: Trace, classIndex: number): ChainLink[] {
  const traced = trace.classes[classIndex]!;
  if (!chains.has(traced))
    chains.set(
      traced,
      traced.chain.map((link) => ({ ...link, name: declaredName(trace, link) })),
    );
  return chains.get(traced)!;
}

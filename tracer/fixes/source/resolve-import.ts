/** Paths and specifiers, without a file system. */
import type { ImportEdge } from '../../trace/format.ts';
import { folderOf, joined, stemOf, withoutEnding } from '../../analysis/paths.ts';

const ENDINGS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];

/** The relative specifier by which `from` reaches `to`. */
export function relativeSpecifier(from: string, to: string): string {
  const [here, there] = [folderOf(from), to.split('/')];
  while (here.length > 0 && here[0] === there[0]) [here, there].forEach((parts) => parts.shift());
  return (here.length > 0 ? '../'.repeat(here.length) : './') + there.join('/');
}

/** The path that a specifier names. An alias such as `@/models` is matched to the imports that the run saw. */
export function resolveImport(
  specifier: string,
  from: string,
  paths: { has(path: string): boolean },
  imports: ImportEdge[],
): string | undefined {
  if (/^\.\.?(\/|$)/.test(specifier)) {
    const path = joined(from, specifier);
    const stems = [withoutEnding(path), path ? `${path}/index` : 'index'];
    const candidates = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending));
    return [path, ...candidates].find((candidate) => paths.has(candidate));
  }
  const tail = stemOf(specifier.replace(/^[^/]*\/|^[@#~$]/, ''));
  const matches = imports.filter((edge) => edge.from === from && stemOf(edge.to).endsWith(tail));
  return matches.length === 1 ? matches[0]!.to : undefined;
}

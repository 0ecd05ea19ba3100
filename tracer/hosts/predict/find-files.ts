/** Finds a project's source files, and its packages. */
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../../trace/decode.ts';
import { foldersFrom, isFile, readdirSync, readFileSync } from '../project/files.ts';
import { isSourceFile, pathFrom } from '../project/paths.ts';
import { repositoryOf } from '../project/settings.ts';

/** Beside a package.json, these hold what a build has made. */
const OUTPUT_FOLDERS = new Set(['dist', 'build', 'out', 'coverage']);

export const isCheckable = (file: string): boolean =>
  isSourceFile(file) || /\.(?:vue|svelte)$/.test(file);

export const readText = (file: string): string | undefined =>
  isFile(file) ? decodeText(readFileSync(file)) : undefined;

/** A compiler's output has a source map, and a minifier's has hardly any lines. */
export function isGenerated(file: string, text: string): boolean {
  if (!/\.[cm]?js$/.test(file)) return false;
  if (/^\/\/[#@] sourceMappingURL=/m.test(text.slice(text.lastIndexOf('\n', text.length - 3))))
    return true;
  return /\.min\.[cm]?js$/.test(file) || text.length > 500 * text.split('\n', 1000).length + 10_000;
}

interface Rules {
  folder: string;
  matcher: Ignore;
}

function rulesIn(folder: string): Rules[] {
  const text = readText(join(folder, '.gitignore'));
  return text === undefined ? [] : [{ folder, matcher: ignore().add(text) }];
}

/** The nearest .gitignore that speaks of a path decides. */
function isIgnored(rules: Rules[], path: string, ending: string): boolean {
  for (const { folder, matcher } of rules) {
    const { ignored, unignored } = matcher.test(pathFrom(folder, path) + ending);
    if (ignored || unignored) return ignored;
  }
  return false;
}

export interface Listing {
  files: string[];
  /** The folders that have a package.json. */
  packages: string[];
}

/** Leaves out installed packages, hidden folders, build output and what git ignores. Follows no links. */
export function listFolder(start: string): Listing {
  const listing: Listing = { files: [], packages: [] };
  const visit = (folder: string, outer: Rules[]): void => {
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    const rules = has('.gitignore') ? [...rulesIn(folder), ...outer] : outer;
    const isPackage = has('package.json');
    if (isPackage) listing.packages.push(folder);
    for (const entry of entries) {
      const { name } = entry;
      const path = join(folder, name);
      if (name.startsWith('.') || name === 'node_modules') continue;
      if (entry.isFile() && isCheckable(name) && !isIgnored(rules, path, ''))
        listing.files.push(path);
      if (
        entry.isDirectory() &&
        !(isPackage && OUTPUT_FOLDERS.has(name)) &&
        !isIgnored(rules, path, '/')
      )
        visit(path, rules);
    }
  };
  const repository = repositoryOf(start);
  const above = [...foldersFrom(start)]
    .slice(1)
    .filter((folder) => repository && folder.startsWith(repository));
  // A folder that the user names is checked although git ignores it.
  visit(
    start,
    above.flatMap(rulesIn).filter((rules) => !isIgnored([rules], start, '/')),
  );
  return listing;
}

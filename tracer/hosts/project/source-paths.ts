/** Finds the file that an entry of a source map's `sources` stands for. */
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeText } from '../../trace/decode.ts';
import { attempt, foldersFrom, isFile, readFileSync, readdirSync } from './files.ts';
import { manifestIn, manifestOf } from './packages.ts';

/** `webpack://@shop/app/` or `https://example.com/`: a scheme and a name that is no folder. */
const ORIGIN = /^[a-z][\w+.-]+:\/\/(?:@[^/]+\/)?[^/]*\//i;

/** The format asks for URLs, but many compilers write plain paths, in which `%` and `?` are text. */
export function spellingsOf(reference: string): string[] {
  if (reference.startsWith('file:')) return [fileURLToPath(reference)];
  const path = reference.replace(/[?#].*$/s, '');
  return [...new Set([reference, attempt(() => decodeURIComponent(path)) ?? path])];
}

const subfoldersOf = (folder: string): string[] =>
  (attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [])
    .filter((entry) => entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name))
    .map((entry) => join(folder, entry.name));

/**
 * Where a path that starts at a web server's or a bundler's root may lie on disk: each tail of it, the
 * longest first, from the folders around the map.
 */
function* placesFor(path: string, mapFolder: string, home: string): Generator<string> {
  const isInstalled = /[\\/]node_modules[\\/]/.test(home);
  const around = [...foldersFrom(mapFolder)].filter((folder) =>
    folder.startsWith(home) ? true : !isInstalled && manifestIn(folder),
  );
  // With a `sourceRoot`, tsc names src/app.ts just app.ts.
  const folders = [...new Set([home, ...around, ...subfoldersOf(home)])];
  const parts = path.split('/');
  for (let start = 0; start < parts.length; start++) {
    for (const folder of folders) yield join(folder, ...parts.slice(start));
  }
}

const textOf = (text: string): string => text.replace(/^\uFEFF|\r/g, '').trimEnd();

export interface MapSource {
  /** With the map's `sourceRoot` in front. */
  reference: string;
  content: string | null | undefined;
}

/** The absolute path of a source of `compiled`. A source that is not on disk gets its likeliest path. */
export function sourceFileOf(
  { reference, content }: MapSource,
  mapFolder: string,
  compiled: string,
): string {
  const origin = reference.startsWith('file:') ? undefined : ORIGIN.exec(reference)?.[0];
  const paths = spellingsOf(reference.slice(origin?.length));
  const literal = origin ? [] : paths.map((path) => resolve(mapFolder, path));
  const found = literal.find(isFile);
  const path = paths.at(-1)!;
  if (found || !(origin || isAbsolute(path))) return found ?? literal.at(-1)!;

  const home = manifestOf(compiled, ({ name }) => name)?.folder ?? process.cwd();
  const [nearest] = placesFor(path, mapFolder, home);
  for (const place of placesFor(path, mapFolder, home)) {
    if (place === compiled || !isFile(place)) continue;
    // Only the text can tell a shortened path from that of another file with the same name.
    if (place === nearest || typeof content !== 'string') return place;
    if (textOf(decodeText(readFileSync(place))) === textOf(content)) return place;
  }
  const isOnThisDisk = !origin && [...foldersFrom(dirname(path))].some(manifestIn);
  return isOnThisDisk ? path : nearest!;
}

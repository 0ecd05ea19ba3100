import { dirname, resolve } from 'node:path';
import { encodedMap, FlattenMap, type SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import { decodeText } from '../../trace/decode.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { tracePath } from '../project/paths.ts';
import { currentSession } from '../session/session.ts';
import { logEvent } from '../session/spool.ts';
import { sourceFileOf, spellingsOf } from '../project/source-paths.ts';

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent?: (string | null)[];
  sourceRoot?: string;
  names: string[];
  mappings: string;
  /** The indices of the sources that the bundler marks as other people's code. */
  ignoreList?: number[];
}

const KEY = ' sourceMappingURL=';
/** What follows the key in `//#` and in the block form. Only comments may come after either. */
const IN_LINE_COMMENT = /^([^\r\n'"`]+?)\s*(?:[\r\n]\s*\/[/*].*\s*)*$/;
const IN_BLOCK_COMMENT = /^([^\r\n'"`]+?)\s*\*\/\s*(?:\/[/*].*\s*)*$/;

/** The address in the comment that ends a compiled file. */
export function mapAddressOf(code: string): string | undefined {
  // Searching forwards is many times quicker, and most files have none.
  const at = code.includes(KEY) ? code.lastIndexOf(KEY) : -1;
  const opening = at < 3 ? undefined : /^\/([/*])[#@]$/.exec(code.slice(at - 3, at))?.[1];
  if (!opening) return undefined;
  const rest = opening === '/' ? IN_LINE_COMMENT : IN_BLOCK_COMMENT;
  return rest.exec(code.slice(at + KEY.length))?.[1];
}

/** A map's text as one flat map, with `sourceRoot` put in front of its sources. Throws the reason. */
export function parseMap(text: string): SourceMap {
  let json: Partial<SourceMap> & { sections?: unknown };
  try {
    // A server may put `)]}'` in front, to keep other sites from running the map as a script.
    json = JSON.parse(text.replace(/^\)\]\}'.*/, '')) as typeof json;
  } catch {
    throw new Error('it is not JSON');
  }
  if (Array.isArray(json?.sections)) {
    try {
      json = encodedMap(new FlattenMap(json as SectionedSourceMapInput)) as SourceMap;
    } catch {
      throw new Error('one of its sections holds no map');
    }
  }
  const { sources, sourcesContent, sourceRoot, names, mappings, ignoreList } = json ?? {};
  if (!Array.isArray(sources) || typeof mappings !== 'string') {
    throw new Error('it lacks `sources` or `mappings`');
  }
  const prefix = sourceRoot ? String(sourceRoot).replace(/\/?$/, '/') : '';
  return {
    version: 3,
    sources: sources.map((source) => (/^\w+:\/\//.test(source) ? '' : prefix) + (source ?? '')),
    sourcesContent: Array.isArray(sourcesContent) ? sourcesContent : undefined,
    names: Array.isArray(names) ? names : [],
    mappings,
    ...(Array.isArray(ignoreList) && { ignoreList }),
  };
}

function readMap(address: string, file: string): { text: string; folder: string } {
  const [header] = /^data:[^,]*,/.exec(address) ?? [];
  if (header) {
    const data = address.slice(header.length);
    const encoded = header.endsWith(';base64,');
    const text = encoded ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
    return { text, folder: dirname(file) };
  }
  if (/^https?:/.test(address)) throw new Error('it is on a web server');
  const paths = spellingsOf(address).map((path) => resolve(dirname(file), path));
  const path = paths.find(isFile) ?? paths.at(-1)!;
  return { text: decodeText(readFileSync(path)), folder: dirname(path) };
}

function loadMap(address: string, file: string): SourceMap | undefined {
  const { text, folder } = readMap(address, file);
  const map = parseMap(text);
  // Compilers write such a map for a file that holds only their own code.
  if (map.sources.length === 0) return undefined;
  const sources = map.sources.map((reference, index) =>
    sourceFileOf({ reference, content: map.sourcesContent?.[index] }, folder, file),
  );
  const sourcesContent = sources.map(
    (source, index) =>
      map.sourcesContent?.[index] ?? (isFile(source) ? decodeText(readFileSync(source)) : null),
  );
  if (sourcesContent.every((content) => content === null)) {
    throw new Error('its sources are neither in it nor on disk');
  }
  return { ...map, sources, sourcesContent };
}

/** A package that ships without its maps would otherwise get a note for each of its files. */
const MAX_NOTES = 5;
let notes = 0;

function noteUnusable(file: string, reason: string): void {
  const session = currentSession();
  if (!session || notes++ > MAX_NOTES) return;
  const text =
    notes > MAX_NOTES
      ? 'More source maps cannot be used.'
      : `The source map of ${tracePath(session.root, file)} cannot be used: ${reason}. Positions are those of the compiled file.`;
  logEvent(session, { type: 'note', text });
}

/**
 * The source map that a compiled file names, with absolute sources and their text. One that cannot
 * be used is no map, and the run gets a note.
 */
export function inputMapOf(code: string, file: string): SourceMap | undefined {
  const address = mapAddressOf(code);
  try {
    return address === undefined ? undefined : loadMap(address, file);
  } catch (error) {
    // A chunk that a build serves from memory is nothing that the user could mend.
    if (isFile(file)) noteUnusable(file, reasonOf(error));
    return undefined;
  }
}

export function withInlineMap(code: string, map: object): string {
  const data = (Buffer.isBuffer(map) ? map : Buffer.from(JSON.stringify(map))).toString('base64');
  return `${code}\n//#${KEY}data:application/json;base64,${data}\n`;
}

import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeText } from '../../trace/decode.ts';
import { isFile, readFileSync } from './files.ts';

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent?: (string | null)[];
  sourceRoot?: string;
  names: string[];
  mappings: string;
}

const MARK = '//# sourceMappingURL=';

/** The address in the comment that ends a compiled file. */
function mapAddressOf(code: string): string | undefined {
  const start = code.lastIndexOf(MARK);
  if (start < 0) return undefined;
  return /^([^\r\n'"`]+?)\s*(?:[\r\n]\/\/.*\s*)*$/.exec(code.slice(start + MARK.length))?.[1];
}

function readMap(address: string, file: string): { text: string; folder: string } | undefined {
  const [header] = /^data:[^,]*,/.exec(address) ?? [];
  if (header) {
    const data = address.slice(header.length);
    const encoded = header.endsWith(';base64,');
    const text = encoded ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
    return { text, folder: dirname(file) };
  }
  const path = pathOf(address, dirname(file));
  return isFile(path) ? { text: decodeText(readFileSync(path)), folder: dirname(path) } : undefined;
}

/** The format asks for URLs, but many compilers write plain paths. */
function pathOf(reference: string, folder: string): string {
  if (reference.startsWith('file:')) return fileURLToPath(reference);
  const bundled = /^[a-z][\w-]+:\/\/[^/]*\/(.*)$/s.exec(reference)?.[1];
  if (bundled !== undefined) return resolve(bundled);
  const plain = resolve(folder, reference);
  if (!reference.includes('%') || isFile(plain)) return plain;
  return fileURLToPath(new URL(reference, pathToFileURL(`${folder}/`)));
}

/**
 * The source map that a compiled file names, with absolute sources and their text. A map that is
 * missing or damaged is no map, and so is one whose sources cannot be shown.
 */
export function inputMapOf(code: string, file: string): SourceMap | undefined {
  try {
    const address = mapAddressOf(code);
    const found = address === undefined ? undefined : readMap(address, file);
    if (!found) return undefined;
    const { sourceRoot, ...map } = JSON.parse(found.text) as SourceMap;
    const prefix = sourceRoot ? sourceRoot.replace(/\/?$/, '/') : '';
    const sources = map.sources.map((source) => pathOf(prefix + source, found.folder));
    const sourcesContent = sources.map(
      (source, index) =>
        map.sourcesContent?.[index] ?? (isFile(source) ? decodeText(readFileSync(source)) : null),
    );
    const usable = typeof map.mappings === 'string' && sourcesContent.some((text) => text !== null);
    return usable ? { ...map, names: map.names ?? [], sources, sourcesContent } : undefined;
  } catch {
    return undefined;
  }
}

export function withInlineMap(code: string, map: object): string {
  const data = Buffer.from(JSON.stringify(map)).toString('base64');
  return `${code}\n${MARK}data:application/json;base64,${data}\n`;
}

/** The scripts inside an HTML page. */
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { decodeText } from '../../trace/decode.ts';
import { isFile, readFileSync } from '../project/files.ts';
import type { SourceMap } from './source-maps.ts';

const JAVASCRIPT = /^\s*(?:module|(?:text|application)\/(?:x-)?(?:java|ecma)script)?\s*$/i;
/** Other inline scripts are mostly a framework's data, which it may compare when it hydrates. */
const MAY_CONSTRUCT = /\bclass\b[\s\w$]*(?:\{|extends\b)|\bthis[.[][\w$#'"]/;

/** `type` is the script's attribute. */
export const isWorthTracing = (type: string, code: string): boolean =>
  JAVASCRIPT.test(type) && MAY_CONSTRUCT.test(code);

/** Offsets into a page's text. */
export interface InlineScript {
  start: number;
  end: number;
}

/** Maps each word and sign of an inline script to its place in the page. */
function mapIntoPage(html: string, { start, end }: InlineScript): string {
  const before = html.slice(0, start).split(/\r\n?|\n/);
  const lines = html.slice(start, end).split(/\r\n?|\n/);
  return encode(
    lines.map((text, line) => {
      const shift = line === 0 ? before.at(-1)!.length : 0;
      return [...text.matchAll(/[\w$]+|[^\w$]|$/g)].map(({ index }): SourceMapSegment => [
        index,
        0,
        before.length - 1 + line,
        index + shift,
      ]);
    }),
  );
}

/** A page that a server renders can hold a user's data, so only its scripts go into the trace. */
function onlyScripts(html: string, scripts: InlineScript[]): string {
  const blank = (text: string): string =>
    text.replace(/[^\r\n]/g, ' ').replace(/ +(?=[\r\n])/g, '');
  return scripts
    .map(
      ({ start, end }, at) =>
        blank(html.slice(scripts[at - 1]?.end ?? 0, start)) + html.slice(start, end),
    )
    .join('');
}

/** The source map of each script. `file` is the page's path, whether or not it is on disk. */
export function mapsIntoPage(html: string, file: string, scripts: InlineScript[]): SourceMap[] {
  const isOnDisk = isFile(file) && decodeText(readFileSync(file)) === html.replace(/^\uFEFF/, '');
  const page = { sources: [file], sourcesContent: [isOnDisk ? html : onlyScripts(html, scripts)] };
  return scripts.map((script) => ({
    version: 3,
    ...page,
    names: [],
    mappings: mapIntoPage(html, script),
  }));
}

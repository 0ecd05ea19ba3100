/** Astro hands Vite a page's script reprinted and with no source map, under the page's name. */
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { decodeText } from '../../trace/decode.ts';
import { editedSource } from '../project/edited-sources.ts';
import { isFile, readFileSync } from '../project/files.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';

interface Word {
  text: string;
  line: number;
  column: number;
}

const wordsOf = (text: string): Word[] =>
  text.split(/\r?\n/).flatMap((content, line) =>
    [...content.matchAll(/[\w$#]+/g)].map((word) => ({
      text: word[0],
      line,
      column: word.index,
    })),
  );

/** Reprinting changes quotes, spaces and semicolons, so the words are what is compared. */
function mappingsInto(whole: string, excerpt: string): string | undefined {
  const [all, words] = [wordsOf(whole), wordsOf(excerpt)];
  const start = all.findIndex((_, at) => words.every(({ text }, n) => all[at + n]?.text === text));
  if (start < 0) return undefined;
  const lines = excerpt.split('\n').map((): SourceMapSegment[] => []);
  words.forEach(({ text, line, column }, n) => {
    const found = all[start + n]!;
    for (const shift of [0, text.length]) {
      lines[line]!.push([column + shift, 0, found.line, found.column + shift]);
    }
  });
  return encode(lines);
}

/** If the map ends at an excerpt of the file, leads it on into the file, or else renames its source. */
export function pastExcerpt(map: SourceMap, file: string): SourceMap {
  const [excerpt] = map.sourcesContent ?? [];
  if (map.sources.join() !== file || !excerpt || !isFile(file)) return map;
  const whole = editedSource(file, decodeText(readFileSync(file)));
  if (whole === excerpt) return map;
  const mappings = mappingsInto(whole, excerpt);
  if (mappings === undefined) return { ...map, sources: [`${file}.script`] };
  const onward = { version: 3, sources: [file], sourcesContent: [whole], names: [], mappings };
  return { ...remapping([map, onward] as SourceMapInput[], () => null) } as SourceMap;
}

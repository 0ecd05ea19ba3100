import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { foldersFrom } from '../../tracer/hosts/project/files.ts';
import { tracePath } from '../../tracer/hosts/project/paths.ts';
import { repositoryOf } from '../../tracer/hosts/project/settings.ts';
import { useColor } from '../../tracer/report/color.ts';
import { Style } from '../../tracer/report/style.ts';
import { decodeText, encodingOf } from '../../tracer/trace/decode.ts';
import { printable } from '../../tracer/trace/printable.ts';
import type { NewContent } from './write.ts';

/** `patch` takes a name to end at its first space, unless a tab ends it. */
const patch = (path: string, before: string, after: string): string =>
  createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  }).replace(/^(--- .*)\n(\+\+\+ .*)\n/, path.includes(' ') ? '$1\t\n$2\t\n' : '$&');

/** The folder that the diff's paths start from. Neither git nor `patch` follows a `..`. */
export function baseOf(contents: NewContent[]): string {
  const holdsAll = (folder: string): boolean =>
    contents.every(({ source }) => !tracePath(folder, source.file).startsWith('../'));
  const here = process.cwd();
  if (holdsAll(here)) return here;
  return [repositoryOf(here) ?? here, ...foldersFrom(here)].find(holdsAll) ?? here;
}

/** A diff of the files' own bytes, so that `git apply` takes it. No tool patches UTF-16, so that is decoded. */
function patchOf({ source, bytes }: NewContent, base: string): Buffer {
  const path = tracePath(base, source.file);
  if (encodingOf(source.bytes).toLowerCase() !== 'utf-8') {
    return Buffer.from(patch(path, source.text, decodeText(bytes)));
  }
  const text = patch(path, source.bytes.toString('latin1'), bytes.toString('latin1'));
  const start = text.indexOf('\n@@');
  return Buffer.concat([
    Buffer.from(text.slice(0, start)),
    Buffer.from(text.slice(start), 'latin1'),
  ]);
}

/** For a terminal, it is coloured, and the source cannot drive the terminal. */
export function unifiedDiff(contents: NewContent[], stream: NodeJS.WriteStream): Buffer | string {
  const base = baseOf(contents);
  const bytes = Buffer.concat(contents.map((each) => patchOf(each, base)));
  if (!stream.isTTY) return bytes;
  const { bold, cyan, green, red } = new Style({ color: useColor(stream) }).colors;
  const paints = [
    [/^(---|\+\+\+) "?[ab]\//, bold],
    [/^@@/, cyan],
    [/^-/, red],
    [/^\+/, green],
  ] as const;
  const lines = bytes.toString().split(/\r?\n/);
  return lines
    .map((line) => (paints.find(([start]) => start.test(line))?.[1] ?? String)(printable(line)))
    .join('\n');
}

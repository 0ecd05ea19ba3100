import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { useColor } from '../../tracer/report/color.ts';
import { Style } from '../../tracer/report/style.ts';
import { decodeText, encodingOf } from '../../tracer/trace/decode.ts';
import { printable } from '../../tracer/trace/printable.ts';
import type { NewContent } from './write.ts';

const patch = (path: string, before: string, after: string): string =>
  createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });

/** A diff of the files' own bytes, so that `git apply` takes it. No tool patches UTF-16, so that is decoded. */
function patchOf({ source, bytes }: NewContent): Buffer {
  if (encodingOf(source.bytes) !== 'utf-8') {
    return Buffer.from(patch(source.path, source.text, decodeText(bytes)));
  }
  const text = patch(source.path, source.bytes.toString('latin1'), bytes.toString('latin1'));
  const start = text.indexOf('\n@@');
  return Buffer.concat([
    Buffer.from(text.slice(0, start)),
    Buffer.from(text.slice(start), 'latin1'),
  ]);
}

/** For a terminal, it is coloured, and the source cannot drive the terminal. */
export function unifiedDiff(contents: NewContent[], stream: NodeJS.WriteStream): Buffer | string {
  const bytes = Buffer.concat(contents.map(patchOf));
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

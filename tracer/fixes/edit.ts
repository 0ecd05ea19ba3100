/** Applies edits and shows them as a diff. Nothing here needs a parser. */
import { structuredPatch } from 'diff';
import type { Trace } from '../trace/format.ts';
import { lineStartsOf } from '../trace/lines.ts';
import type { Edit } from '../analysis/remedy.ts';

/** Turns a line and a column, as a trace counts them, into an offset. */
export function offsetsIn(text: string): (line: number, column: number) => number {
  const starts = lineStartsOf(text);
  return (line, column) => (starts[line - 1] ?? text.length) + column - 1;
}

/** The edits are those of this one file, and do not overlap. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: Edit[]): string {
  const offsetOf = offsetsIn(text);
  const ranges = edits
    .map((edit) => ({
      start: offsetOf(edit.line, edit.column),
      end: offsetOf(edit.endLine, edit.endColumn),
      text: edit.text,
    }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  let result = '';
  let copied = 0;
  for (const range of ranges) {
    result += text.slice(copied, range.start) + range.text;
    copied = range.end;
  }
  return result + text.slice(copied);
}

export function editsByFile(edits: Edit[]): Map<string, Edit[]> {
  const files = new Set(edits.map(({ file }) => file));
  return new Map([...files].map((file) => [file, edits.filter((edit) => edit.file === file)]));
}

export interface DiffLine {
  sign: '+' | '-' | ' ';
  text: string;
}

/** One run of changed lines, with a line of context on each side unless that is blank. */
export interface Hunk {
  file: string;
  /** Of its first line, before the edits. */
  line: number;
  lines: DiffLine[];
}

export function hunksOf(file: string, before: string, after: string): Hunk[] {
  const plain = (text: string): string => text.replace(/\r\n?/g, '\n').replace(/\n?$/, '\n');
  const { hunks } = structuredPatch(file, file, plain(before), plain(after), '', '', {
    context: 1,
  });
  return hunks.map(({ oldStart, lines }) => {
    const skipped = lines[0] === ' ' ? 1 : 0;
    const shown = lines.slice(skipped, lines.at(-1) === ' ' ? -1 : undefined);
    return {
      file,
      line: oldStart + skipped,
      lines: shown.map((line) => ({ sign: line[0] as DiffLine['sign'], text: line.slice(1) })),
    };
  });
}

/** A finding's edits as a small diff. */
export function previewEdits({ files }: Trace, edits: Edit[]): Hunk[] {
  return [...editsByFile(edits)].flatMap(([file, own]) => {
    const text = files.find(({ path }) => path === file)?.text;
    return text ? hunksOf(file, text, applyEdits(text, own)) : [];
  });
}

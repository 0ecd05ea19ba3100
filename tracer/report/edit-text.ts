import { previewEdits } from '../fixes/edit.ts';
import type { Finding } from '../analysis/finding.ts';
import { plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { oneLine, type Style } from './style.ts';
import { charactersOf, padEnd, widthOf } from './width.ts';

const MOST_LINES = 24;
/** As wide as the other headings under a finding. */
const INDENT = 10;

function shown(line: string, room: number): string {
  const characters = charactersOf(oneLine(line.slice(0, room * 8).replaceAll('\t', '    ')));
  let left = room;
  const kept = characters.filter((character) => (left -= widthOf(character)) > 0);
  return kept.join('') + (kept.length < characters.length ? '…' : '');
}

/** A finding's edits as a small diff, and their risk. */
export function editLines(
  trace: Trace,
  { edits = [], unsafe }: Pick<Finding, 'edits' | 'unsafe'>,
  style: Style,
): string[] {
  const { bold, dim, green, red } = style.colors;
  const paints = { '+': green, '-': red, ' ': dim };
  const lines = previewEdits(trace, edits).flatMap(({ file, line, lines }) => [
    dim(`${oneLine(file)}:${line}`),
    ...lines.map(({ sign, text }) =>
      paints[sign](`${sign} ${shown(text, style.width - INDENT - 2)}`.trimEnd()),
    ),
  ]);
  const hidden = lines.length - MOST_LINES;
  const kept =
    hidden > 1 ? [...lines.slice(0, MOST_LINES), dim(`… ${plural(hidden, 'more line')}`)] : lines;
  const diff = kept.map((line, index) =>
    (padEnd(index ? '' : `  ${bold('edit:')}`, INDENT) + line).trimEnd(),
  );
  return [...diff, ...(unsafe ? style.paragraph(`  ${bold('unsafe:')} `, unsafe) : [])];
}

import { splitLines } from '../trace/lines.ts';

const DIRECTIVE = /(?:\/\/|\/\*)\s*initrace-ignore\b([^\n]*)/;
const KINDS = /^(?:[\s,]+[a-z]+(?:-[a-z]+)+)+/;
/** Comments and decorators may stand between the directive and what it is about. */
const IN_BETWEEN = /^\s*(\/\/|\/?\*|@[\w.]+(\(.*\))?\s*$)/;

/** The kinds silenced on each 1-based line: by a comment at its end, or on a line of its own above. */
export function ignoredKindsByLine(text: string): Map<number, string[]> {
  const byLine = new Map<number, string[]>();
  if (!text.includes('initrace-ignore')) return byLine;
  const lines = splitLines(text);
  lines.forEach((line, index) => {
    const match = DIRECTIVE.exec(line);
    if (!match) return;
    const kinds = KINDS.exec(match[1]!)?.[0].match(/[a-z-]+/g) ?? ['*'];
    let target = index;
    const alone = line.slice(0, match.index).trim() === '' && !/\*\/\s*\S/.test(line);
    if (alone) while (IN_BETWEEN.test(lines[target] ?? '')) target++;
    byLine.set(target + 1, [...(byLine.get(target + 1) ?? []), ...kinds]);
  });
  return byLine;
}

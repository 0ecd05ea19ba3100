import { splitLines } from './lines.ts';

export interface IgnoreComment {
  /** Lines start at 1. */
  line: number;
  /** The line that it is about: its own, or the next with code if it stands alone. */
  target: number;
  /** As they are written, or `*` for all. */
  kinds: string[];
}

const DIRECTIVE = /(?:\/\/|\/\*)\s*initrace-ignore\b([^\n]*)/;
/** `stale-read, staleRead -- why`: with nothing else before the reason, each word is meant as a kind. */
const ONLY_WORDS = /^\s+\w[\w-]*(?:\s*,\s*\w[\w-]*)*(?=\s*(?:$|\s--|\*\/))/;
/** `stale-read is fine here`. */
const LEADING_KINDS = /^(?:[\s,]+[a-z]+(?:-[a-z]+)+)+/;
/** Comments and decorators may stand between the directive and what it is about. */
const IN_BETWEEN = /^\s*(\/\/|\/?\*|@[\w.]+(\(.*\))?\s*$)/;

export function ignoreComments(text: string): IgnoreComment[] {
  if (!text.includes('initrace-ignore')) return [];
  const lines = splitLines(text);
  return lines.flatMap((line, index) => {
    const match = DIRECTIVE.exec(line);
    if (!match) return [];
    const list = ONLY_WORDS.exec(match[1]!) ?? LEADING_KINDS.exec(match[1]!);
    let target = index;
    const alone = line.slice(0, match.index).trim() === '' && !/\*\/\s*\S/.test(line);
    if (alone) while (IN_BETWEEN.test(lines[target] ?? '')) target++;
    return { line: index + 1, target: target + 1, kinds: list?.[0].match(/[\w-]+/g) ?? ['*'] };
  });
}

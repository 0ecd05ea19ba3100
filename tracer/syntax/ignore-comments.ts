import { ignoreComments } from '../trace/ignore-comments.ts';

/** The kinds silenced on each 1-based line. */
export function ignoredKindsByLine(text: string): Map<number, string[]> {
  const byLine = new Map<number, string[]>();
  for (const { target, kinds } of ignoreComments(text))
    byLine.set(target, [...(byLine.get(target) ?? []), ...kinds]);
  return byLine;
}

import type { Location } from '../../analysis/finding.ts';

/** A file's lines. An export leaves out those that it never shows. */
export interface Lines {
  length: number;
  [index: number]: string | undefined;
}

export const EXCERPT_LINES = 11;
/** A minified file is one endless line. */
export const LONGEST_LINE = 400;

/** The first and last line to show for a place. A long range shows from its start. */
export function excerptOf(at: Location, lineCount: number): [number, number] {
  const above = Math.floor(EXCERPT_LINES / 2);
  const first = Math.max(1, Math.min(at.line - above, lineCount - EXCERPT_LINES + 1));
  return [first, Math.min(lineCount, first + EXCERPT_LINES - 1)];
}

const RARE_BREAKS = /\r(?!\n)|[\u2028\u2029]/g;

/** Whether it has a lone `\r`, U+2028 or U+2029, which end a line too. */
export function hasRareBreaks(source: string): boolean {
  return source.search(RARE_BREAKS) >= 0;
}

/** The text with `\n` for each rare break. Offsets stay. */
export function withLineFeeds(source: string): string {
  return source.replace(RARE_BREAKS, '\n');
}

/** Where each line starts, as engines count them. TypeScript can tell too, but takes longer. */
export function lineStartsOf(source: string): number[] {
  const text = withLineFeeds(source);
  const starts: number[] = [];
  let start = 0;
  do starts.push(start);
  while ((start = text.indexOf('\n', start) + 1) > 0);
  return starts;
}

export const splitLines = (source: string): string[] => source.split(/\r\n|[\n\r\u2028\u2029]/);

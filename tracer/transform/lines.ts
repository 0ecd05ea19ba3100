const RARE_BREAKS = /\r(?!\n)|[\u2028\u2029]/g;

/** Where each line starts, as engines count them. TypeScript can tell too, but takes longer. */
export function lineStartsOf(source: string): number[] {
  const text = source.replace(RARE_BREAKS, '\n');
  const starts: number[] = [];
  let start = 0;
  do starts.push(start);
  while ((start = text.indexOf('\n', start) + 1) > 0);
  return starts;
}

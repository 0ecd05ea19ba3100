import { formatNumber } from '../story/words.ts';

/** How many entries of one list are spelled out. */
export const MOST_LISTED = 8;

/** Renders the first items of a list; `more` words the count of the rest. */
export function capped<T>(
  items: T[],
  render: (item: T) => string[],
  more: (count: string) => string,
): string[] {
  const rest = items.length - MOST_LISTED;
  if (rest <= 1) return items.flatMap(render);
  return [...items.slice(0, MOST_LISTED).flatMap(render), more(formatNumber(rest))];
}

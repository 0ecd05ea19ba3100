import type { Layout } from './types.ts';

/** The first position in a sorted list whose item passes the test; the length if none does. */
export function firstWhere<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function stepNearest({ shownSteps, stepX }: Layout, x: number): number | undefined {
  const position = firstWhere(shownSteps, (step) => stepX[step]! >= x);
  const [before, after] = [shownSteps[position - 1], shownSteps[position]];
  if (before === undefined || after === undefined) return before ?? after;
  return x - stepX[before]! < stepX[after]! - x ? before : after;
}

/** The next step in that direction that is not folded away; the step itself at either end. */
export function neighbourOf({ shownSteps }: Layout, step: number, direction: 1 | -1): number {
  const position =
    direction > 0
      ? firstWhere(shownSteps, (shown) => shown > step)
      : firstWhere(shownSteps, (shown) => shown >= step) - 1;
  return shownSteps[position] ?? step;
}

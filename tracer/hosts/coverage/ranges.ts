/** Turns a function's counters into the ranges that V8 reports, by the same steps as V8. */
import type { Profiler } from 'node:inspector';

type Range = Profiler.CoverageRange;

/** The end of a continuation, until it is known. It sorts after a range that starts with it. */
export const OPEN = -1;

const inOrder = (ranges: Range[]): Range[] =>
  ranges.toSorted((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset);

/** `next` is the following range, if it lies in the same parent. Returns whether to keep `range`. */
type Pass = (range: Range, parent: Range, next: Range | undefined) => boolean;

function apply(step: Pass, ranges: Range[], whole: Range): Range[] {
  const parents = [whole];
  return ranges.filter((range, index) => {
    while (parents.length > 1 && parents.at(-1)!.endOffset <= range.startOffset) parents.pop();
    const parent = parents.at(-1)!;
    const next = ranges[index + 1];
    const kept = step(
      range,
      parent,
      next && next.startOffset < parent.endOffset ? next : undefined,
    );
    if (kept) parents.push(range);
    return kept;
  });
}

const mergeWithNext: Pass = (range, _, next) => {
  if (next?.startOffset !== range.endOffset || next.count !== range.count) return true;
  next.startOffset = range.startOffset;
  return false;
};

const dropDuplicate: Pass = (range, _, next) => {
  if (next?.startOffset !== range.startOffset || next.endOffset !== range.endOffset) return true;
  next.count = Math.max(next.count, range.count);
  return false;
};

export function reportedRanges(whole: Range, counters: Range[]): Range[] {
  const close: Pass = (range, parent, next) => {
    if (range.endOffset === OPEN) {
      // A function's closing brace counts as run.
      range.endOffset = next?.startOffset ?? parent.endOffset - (parent === whole ? 1 : 0);
    }
    return range.startOffset < whole.endOffset;
  };
  let ranges = inOrder(counters).filter(
    (range, index, all) =>
      range.endOffset !== OPEN || range.startOffset !== all[index - 1]?.startOffset,
  );
  ranges = inOrder(apply(mergeWithNext, apply(close, ranges, whole), whole));
  ranges = apply(dropDuplicate, ranges, whole);
  ranges = apply((range, parent) => range.count !== parent.count, ranges, whole);
  ranges = apply(mergeWithNext, ranges, whole);
  ranges = apply((range, parent) => range.count > 0 || parent.count > 0, ranges, whole);
  return [whole, ...ranges.filter((range) => range.startOffset !== range.endOffset)];
}

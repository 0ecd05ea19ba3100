import type { Story } from '../../../tracer/analysis/story/story.ts';
import type { Folding } from './folding.ts';

export interface Rows {
  /** For each span that shows, its row within its lane. */
  rowOf: number[];
  /** For each span, the waiting `super` span whose row it borrows. */
  borrows: (number | undefined)[];
  /** For each lane, how many rows it has. */
  rowCounts: number[];
}

/**
 * A span lies one row below the nearest open span of its lane. A `super` span only waits, so a
 * call that comes back from the base is drawn inside it: there, the class has not started.
 */
export function assignRows({ spans, lanes }: Story, { spanHiddenBy }: Folding): Rows {
  const rows: Rows = { rowOf: [], borrows: [], rowCounts: lanes.map(() => 0) };
  const openInLane: number[][] = lanes.map(() => []);
  spans.forEach((span, index) => {
    const open = openInLane[span.lane];
    if (!open || spanHiddenBy[index] !== undefined) return;
    while (open.length > 0 && spans[open.at(-1)!]!.end < span.start) open.pop();
    const above = open.at(-1);
    const borrows = above !== undefined && above !== span.parent && spans[above]!.kind === 'super';
    const row = above === undefined ? 0 : rows.rowOf[above]! + (borrows ? 0 : 1);
    rows.rowOf[index] = row;
    if (borrows) rows.borrows[index] = above;
    rows.rowCounts[span.lane] = Math.max(rows.rowCounts[span.lane]!, row + 1);
    open.push(index);
  });
  return rows;
}

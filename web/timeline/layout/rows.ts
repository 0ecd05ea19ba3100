import { isWaiting, type Story } from '../../../tracer/story/story.ts';

export interface Rows {
  /** For each span, its row within its lane. */
  rowOf: number[];
  /** For each span, the span whose row it borrows. */
  borrows: (number | undefined)[];
  /** For each lane, how many rows it has. */
  rowCounts: number[];
}

/**
 * A span lies one row below the nearest open span of its lane. A `super` span only waits, so a
 * call that comes back from the base is drawn inside it: there, the class has not started.
 * A fold adds no row: where there is none below its span, it is drawn inside.
 */
export function assignRows({ spans, lanes, waits }: Story): Rows {
  const rows: Rows = { rowOf: [], borrows: [], rowCounts: lanes.map(() => 0) };
  const openInLane: number[][] = lanes.map(() => []);
  spans.forEach((span, index) => {
    const open = openInLane[span.lane];
    if (!open || span.kind === 'fold') return;
    while (open.length > 0 && spans[open.at(-1)!]!.end < span.start) open.pop();
    const above = open.at(-1);
    const borrows = above !== undefined && above !== span.parent && isWaiting(spans[above]!);
    const row = above === undefined ? 0 : rows.rowOf[above]! + (borrows ? 0 : 1);
    rows.rowOf[index] = row;
    if (borrows) rows.borrows[index] = above;
    rows.rowCounts[span.lane] = Math.max(rows.rowCounts[span.lane]!, row + 1);
    open.push(index);
  });
  spans.forEach(({ kind, lane, parent }, index) => {
    if (kind !== 'fold') return;
    const row = parent === undefined ? -1 : rows.rowOf[parent]!;
    const isInside =
      parent !== undefined && (isWaiting(spans[parent]!) || row + 1 === rows.rowCounts[lane]);
    rows.rowOf[index] = isInside ? row : row + 1;
    if (isInside) rows.borrows[index] = parent;
    rows.rowCounts[lane] ||= 1;
  });
  waits.forEach(
    ({ lane }, row) => (rows.rowCounts[lane] = Math.max(rows.rowCounts[lane]!, row + 1)),
  );
  return rows;
}

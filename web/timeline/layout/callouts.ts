import { segmentsWidth, wrap } from '../text.ts';
import { CALLOUT_LINE, CALLOUT_PADDING } from './metrics.ts';
import type { Callout } from './types.ts';

const EDGE = 6;
/** Room for the arrow between the two halves of a finding. */
const ARROW_GAP = 30;
const ROW_GAP = 4;

export type CalloutDraft = Pick<Callout, 'tip' | 'step' | 'severity' | 'role' | 'target'> & {
  text: string;
};

export interface CalloutRoom {
  top: number;
  /** The picture's width. Callouts go beyond it only if they cannot fit. */
  width: number;
  widest: number;
  /** Where the lines of other findings pass. A callout on one would seem to belong to it. */
  ties: number[];
}

function sized({ text, ...draft }: CalloutDraft, widest: number): Callout {
  const lines = wrap(text, widest - 2 * CALLOUT_PADDING);
  const width = Math.max(...lines.map((line) => segmentsWidth(line))) + 2 * CALLOUT_PADDING;
  const height = lines.length * CALLOUT_LINE + 9;
  return { ...draft, lines, width, height, x: draft.target.x - width / 2, y: 0 };
}

/** Sets the halves of a finding side by side, each as near as it can be to what it points at. */
function spread(group: Callout[], width: number): void {
  const first = group[0]!;
  const last = group.at(-1)!;
  const overlap = (): number =>
    first === last ? 0 : Math.max(0, first.x + first.width + ARROW_GAP - last.x);
  const half = overlap() / 2;
  first.x -= half;
  last.x += half;
  last.x = Math.min(last.x, width - EDGE - last.width);
  first.x = Math.max(EDGE, first.x - overlap());
  last.x += overlap();
  if (first !== last) first.leadsTo = last.x;
}

/** Places groups of one or two callouts in as many rows as keep them apart. */
export function placeCallouts(
  drafts: CalloutDraft[][],
  { top, width, widest, ties }: CalloutRoom,
): { callouts: Callout[]; bottom: number } {
  const groups = drafts.map((group) =>
    group.map((draft) => sized(draft, widest)).sort((a, b) => a.target.x - b.target.x),
  );
  for (const callout of groups.flat()) {
    const tie = ties.findLast((x) => x < callout.target.x) ?? -Infinity;
    callout.x = Math.max(callout.x, tie + 2 * EDGE);
  }
  for (const group of groups) spread(group, width);
  groups.sort((a, b) => a[0]!.x - b[0]!.x);

  const rows: Callout[][] = [];
  for (const group of groups) {
    const isFree = (row: Callout[]): boolean =>
      row.at(-1)!.x + row.at(-1)!.width + 2 * EDGE <= group[0]!.x;
    const row = rows.find(isFree);
    if (row) row.push(...group);
    else rows.push([...group]);
  }
  let bottom = top;
  for (const row of rows) {
    for (const callout of row) callout.y = bottom;
    bottom += Math.max(...row.map(({ height }) => height)) + ROW_GAP;
  }
  return { callouts: rows.flat(), bottom };
}

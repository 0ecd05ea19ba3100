import type { LifelineChange, Story } from '../../../tracer/analysis/story/story.ts';
import { codeWidth } from '../text.ts';
import type { FieldRow } from './field-rows.ts';
import { isFoldable, type Folding } from './folding.ts';
import { BAR_PADDING, FOLD_WIDTH, VALUE_OFFSET, VALUE_SIZE } from './metrics.ts';
import type { Rows } from './rows.ts';

const MARGIN = 12;
const PITCH = 22;
const MARK_PITCH = 30;
/** Between the edges of neighbouring or nested spans. */
const INSET = 3;
const LONGEST_LABEL = 320;
const LONGEST_VALUE = 240;
const LONGEST_ARGUMENT = 124;

/** The x axis at zoom 1. */
export interface Columns {
  stepX: number[];
  spanLeft: number[];
  spanRight: number[];
  width: number;
}

export const valueOf = (change: LifelineChange): string =>
  change.state === 'unset' ? 'undefined' : (change.value ?? '');

/** An argument for the base has no span, so its words stand free, just before `super()`. */
export const argumentRoom = (label: string): number =>
  Math.min(codeWidth(label, VALUE_SIZE), LONGEST_ARGUMENT);

function labelRoom(story: Story, index: number): number {
  const span = story.spans[index]!;
  const fold = isFoldable(span) ? FOLD_WIDTH : 0;
  return Math.min(codeWidth(span.label), LONGEST_LABEL) + fold + 2 * BAR_PADDING;
}

/** For each step, the rows on which it starts a value, and the room that the value needs. */
function valueRooms(story: Story, fieldRows: FieldRow[]): Map<number, [number, number][]> {
  const rooms = new Map<number, [row: number, room: number][]>();
  const add = (step: number, row: number, text: string): void => {
    const room = Math.min(codeWidth(text, VALUE_SIZE), LONGEST_VALUE) + 2 * VALUE_OFFSET;
    rooms.set(step, [...(rooms.get(step) ?? []), [row, room]]);
  };
  fieldRows.forEach((fieldRow, row) => {
    if (!('lifeline' in fieldRow)) return;
    for (const change of story.lifelines[fieldRow.lifeline]!.changes) {
      add(change.step, row, valueOf(change));
    }
  });
  return rooms;
}

/** Walks the steps from left to right, moving on far enough for every label and value. */
export function placeColumns(
  story: Story,
  { spanHiddenBy, stepHiddenBy }: Folding,
  { borrows }: Rows,
  fieldRows: FieldRow[],
): Columns {
  const { spans, steps } = story;
  const stepX = steps.map(() => 0);
  const spanLeft: number[] = [];
  const spanRight: number[] = [];
  const rooms = valueRooms(story, fieldRows);
  const marked = new Set(story.marks.flatMap(({ step, otherStep }) => [step, otherStep]));
  /** For each row of fields, where its latest value ends, and the fold that hides it. */
  const latest: { end: number; hider?: number }[] = fieldRows.map(() => ({ end: 0 }));
  const open: number[] = [];
  let x = MARGIN;
  let nextSpan = 0;

  const openSpan = (index: number): void => {
    const lender = borrows[index];
    if (lender !== undefined) x = Math.max(x, spanLeft[lender]! + labelRoom(story, lender));
    spanLeft[index] = x;
    x += INSET;
    open.push(index);
  };
  const closeSpan = (index: number): void => {
    spanRight[index] = Math.max(x + INSET, spanLeft[index]! + labelRoom(story, index));
    x = spanRight[index] + INSET;
  };

  const idealCentre = (step: number): number => {
    const { kind, span = -1 } = steps[step]!;
    if (stepHiddenBy[step] !== undefined) return x;
    // A step that is all of its span sits in its middle.
    const isWholeSpan = kind !== 'enter' && spans[span]?.start === step && spans[span].end === step;
    if (isWholeSpan) return spanLeft[span]! + labelRoom(story, span) / 2;
    const next = x + (marked.has(step) ? MARK_PITCH : PITCH) / 2;
    // A return or a throw belongs at the end of its bar, however long the label.
    const isEnd = (kind === 'exit' || kind === 'throw') && spans[span]?.end === step;
    return isEnd
      ? Math.max(next, spanLeft[span]! + labelRoom(story, span) - PITCH / 2 - INSET)
      : next;
  };

  stepHiddenBy.forEach((hider, step) => {
    for (; nextSpan < spans.length && spans[nextSpan]!.start <= step; nextSpan++) {
      if (spanHiddenBy[nextSpan] === undefined) openSpan(nextSpan);
    }
    const values = rooms.get(step) ?? [];
    let centre = idealCentre(step);
    for (const [row] of values) {
      // Changes inside one fold share a place, where only the last value shows.
      const sharesPlace = hider !== undefined && latest[row]!.hider === hider;
      if (!sharesPlace) centre = Math.max(centre, latest[row]!.end);
    }
    for (const [row, room] of values) latest[row] = { end: centre + room, hider };
    stepX[step] = centre;
    x = hider === undefined ? centre + (marked.has(step) ? MARK_PITCH : PITCH) / 2 : centre;
    const { kind, label } = steps[step]!;
    if (kind === 'argument' && hider === undefined)
      x = Math.max(x, centre + argumentRoom(label) + INSET);
    while (open.length > 0 && spans[open.at(-1)!]!.end <= step) closeSpan(open.pop()!);
  });

  const width = latest.reduce((widest, { end }) => Math.max(widest, end), x + MARGIN);
  return { stepX, spanLeft, spanRight, width };
}

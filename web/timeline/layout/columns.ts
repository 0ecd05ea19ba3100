import { isFolded } from '../../../tracer/story/folds.ts';
import {
  isWaiting,
  type LifelineChange,
  type Span,
  type Story,
} from '../../../tracer/story/story.ts';
import { codeWidth, proseWidth } from '../text.ts';
import type { FieldRow } from './field-rows.ts';
import { BAR_PADDING, FOLD_WIDTH, NOTE_SIZE, VALUE_OFFSET, VALUE_SIZE } from './metrics.ts';
import { breakRoom, waitRoom } from './pauses.ts';
import type { Rows } from './rows.ts';

const MARGIN = 12;
const PITCH = 22;
const MARK_PITCH = 30;
/** A return draws nothing of its own. */
const EXIT_PITCH = 12;
/** Between the edges of neighbouring or nested spans. */
const INSET = 3;
/** The words for a throw stand to the right of the line from its cause. */
const THROW_ROOM = 140;
const LONGEST_LABEL = 320;
const LONGEST_VALUE = 240;
const LONGEST_ARGUMENT = 260;
/** Folding a span of fewer steps would save nothing. */
const SHORTEST_FOLDABLE = 8;

/** The x axis at zoom 1. */
export interface Columns {
  stepX: number[];
  spanLeft: number[];
  spanRight: number[];
  /** The middle of each of the story's breaks. */
  breakX: number[];
  /** Each span's label, which for a fold depends on the room. */
  labels: string[];
  width: number;
}

export const valueOf = (change: LifelineChange): string =>
  change.state === 'unset' ? 'undefined' : (change.value ?? '');

/** An argument for the base has no span, so its words stand free, just before `super()`. */
export const argumentRoom = (label: string): number =>
  Math.min(codeWidth(label, VALUE_SIZE), LONGEST_ARGUMENT);

/** Whether a span has a handle that folds it. */
export function isFoldable({ spans }: Story, index: number): boolean {
  const { kind, parent, start, end, startsFolded } = spans[index]!;
  if (isWaiting(spans[index]!) || kind === 'fold' || parent === undefined) return false;
  const next = spans[index + 1];
  if (next?.kind === 'fold' && next.start === start + 1 && next.end === end) return false;
  return end - start >= (startsFolded || kind === 'construction' ? 1 : SHORTEST_FOLDABLE);
}

function labelWidth({ kind }: Span, label: string, hasHandle: boolean): number {
  if (kind === 'fold') return proseWidth(label, NOTE_SIZE) + FOLD_WIDTH + BAR_PADDING + INSET;
  return Math.min(codeWidth(label), LONGEST_LABEL) + (hasHandle ? FOLD_WIDTH : 0) + 2 * BAR_PADDING;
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
  { borrows }: Rows,
  fieldRows: FieldRow[],
  labels: string[],
): Columns {
  const { spans, steps } = story;
  const labelRoom = spans.map((span, index) =>
    labelWidth(span, labels[index]!, isFoldable(story, index)),
  );
  const stepX = steps.map(() => 0);
  const spanLeft: number[] = [];
  const spanRight: number[] = [];
  const breakX: number[] = [];
  const rooms = valueRooms(story, fieldRows);
  const marked = new Set(story.marks.flatMap(({ step, otherStep }) => [step, otherStep]));
  /** For each row of fields, where its latest value ends, and the fold that hides it. */
  const latest: { end: number; hider?: number }[] = fieldRows.map(() => ({ end: 0 }));
  const open: number[] = [];
  let x = MARGIN;
  let nextSpan = 0;

  const openSpan = (index: number): void => {
    const lender = borrows[index];
    if (lender !== undefined) x = Math.max(x, spanLeft[lender]! + labelRoom[lender]!);
    spanLeft[index] = x;
    x += INSET;
    open.push(index);
  };
  const closeSpan = (index: number): void => {
    spanRight[index] = Math.max(x + INSET, spanLeft[index]! + labelRoom[index]!);
    x = spanRight[index] + INSET;
  };

  const pitchOf = (step: number): number =>
    marked.has(step) ? MARK_PITCH : steps[step]!.kind === 'exit' ? EXIT_PITCH : PITCH;
  const idealCentre = (step: number): number => {
    const { kind, span = -1 } = steps[step]!;
    // The steps of a fold share one place.
    if (isFolded(story, step)) return Math.max(x, spanLeft[span]! + labelRoom[span]! / 2);
    // A step that is all of its span sits in its middle.
    const isWholeSpan = kind !== 'enter' && spans[span]?.start === step && spans[span].end === step;
    if (isWholeSpan) return spanLeft[span]! + labelRoom[span]! / 2;
    const next = x + pitchOf(step) / 2;
    // A return or a throw belongs at the end of its bar, however long the label.
    const isEnd = (kind === 'exit' || kind === 'throw') && spans[span]?.end === step;
    return isEnd ? Math.max(next, spanLeft[span]! + labelRoom[span]! - PITCH / 2 - INSET) : next;
  };

  steps.forEach(({ kind, label, span }, step) => {
    for (const wait of story.waits)
      if (wait.end === step) x = Math.max(x, stepX[wait.start]! + waitRoom(wait.label));
    for (const pause of story.breaks) {
      if (pause.step !== step) continue;
      breakX.push(x + breakRoom(pause.label) / 2);
      x += breakRoom(pause.label);
    }
    while (nextSpan < spans.length && spans[nextSpan]!.start <= step) openSpan(nextSpan++);
    const hider = isFolded(story, step) ? span : undefined;
    const values = rooms.get(step) ?? [];
    let centre = idealCentre(step);
    for (const [row] of values) {
      // Changes inside one fold share a place, where only the last value shows.
      const sharesPlace = hider !== undefined && latest[row]!.hider === hider;
      if (!sharesPlace) centre = Math.max(centre, latest[row]!.end);
    }
    for (const [row, room] of values) latest[row] = { end: centre + room, hider };
    stepX[step] = centre;
    x = hider === undefined ? centre + pitchOf(step) / 2 : centre;
    if (kind === 'argument' && hider === undefined)
      x = Math.max(x, centre + argumentRoom(label) + INSET);
    while (open.length > 0 && spans[open.at(-1)!]!.end <= step) closeSpan(open.pop()!);
  });

  const thrown = steps.findLastIndex(({ kind }) => kind === 'throw');
  const isTied = thrown >= 0 && story.marks.some(({ lifeline }) => lifeline !== undefined);
  const least = Math.max(x + MARGIN, isTied ? stepX[thrown]! + THROW_ROOM : 0);
  const width = latest.reduce((widest, { end }) => Math.max(widest, end), least);
  return { stepX, spanLeft, spanRight, breakX, labels, width };
}

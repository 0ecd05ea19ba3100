/** Where time passes: the breaks in the axis, and async work that waits across them. */
import { codeWidth, proseWidth } from '../text.ts';
import { BAR_HEIGHT, BAR_PADDING, NOTE_SIZE } from './metrics.ts';
import type { Plan } from './plan.ts';
import type { Point, WaitBox } from './types.ts';

/** A break is as wide as its label on the axis. */
export const breakRoom = (label: string): number => proseWidth(label, NOTE_SIZE) + 6;

export const waitRoom = (label: string): number => codeWidth(label) + 2 * BAR_PADDING;

export interface WaitRoom {
  zoom: number;
  width: number;
  rowY(lane: number, row: number): number;
  locate(step: number): Point;
}

/** A wait runs from its `await` to the span that resumes it, or off the right edge. */
export function placeWaits({ story, columns }: Plan, room: WaitRoom): WaitBox[] {
  return story.waits.map(({ label, lane, start, end }, row) => {
    const from = room.locate(start);
    const resumed = story.steps[end ?? -1]?.span;
    const right = resumed === undefined ? room.width : columns.spanLeft[resumed]! * room.zoom - 3;
    const x = from.x - BAR_PADDING;
    const y = room.rowY(lane, row);
    return { label, step: start, from, x, y, width: right - x, height: BAR_HEIGHT };
  });
}

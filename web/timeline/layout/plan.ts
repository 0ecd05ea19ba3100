import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Focus } from '../../../tracer/story/focus.ts';
import { applyFocus } from '../../../tracer/story/folds.ts';
import { isAboutLibrary, isLibrary } from '../../../tracer/story/library.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { NEUTRAL_HUE } from '../theme.ts';
import { placeColumns, type Columns } from './columns.ts';
import { chooseFieldRows, type FieldRow } from './field-rows.ts';
import { gutterOf } from './gutter.ts';
import { labelsOf } from './labels.ts';
import { assignRows, type Rows } from './rows.ts';

/** All that follows from the focus alone, so a change of zoom can reuse it. */
export interface Plan extends Rows {
  /** With the focus applied. */
  story: Story;
  findings: Finding[];
  focus: Focus;
  fieldRows: FieldRow[];
  columns: Columns;
}

/** Folds say less if that keeps the picture within `width`. */
export function planTimeline(
  whole: Story,
  findings: Finding[],
  focus: Focus,
  width = Infinity,
): Plan {
  const story = applyFocus(whole, focus);
  const rows = assignRows(story);
  const fieldRows = chooseFieldRows(story, focus);
  const tight = placeColumns(story, rows, fieldRows, labelsOf(story, 0));
  const spare = width - gutterOf({ story, fieldRows }) - tight.width;
  const columns = placeColumns(story, rows, fieldRows, labelsOf(story, spare));
  return { story, findings, focus, ...rows, fieldRows, columns };
}

export function hueOf(story: Story, index: number | undefined): number {
  const lane = story.lanes[index ?? -1];
  const isOwn =
    (lane?.kind === 'traced' || lane?.kind === 'file') &&
    (!isLibrary(lane.at) || isAboutLibrary(story));
  return isOwn ? index! % NEUTRAL_HUE : NEUTRAL_HUE;
}

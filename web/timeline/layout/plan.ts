import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Story } from '../../../tracer/analysis/story/story.ts';
import { NEUTRAL_HUE } from '../theme.ts';
import { placeColumns, type Columns } from './columns.ts';
import { chooseFieldRows, type FieldRow } from './field-rows.ts';
import { fold, type Folding } from './folding.ts';
import { assignRows, type Rows } from './rows.ts';

/** All that follows from the folds alone, so a change of zoom can reuse it. */
export interface Plan extends Folding, Rows {
  story: Story;
  findings: Finding[];
  fieldRows: FieldRow[];
  columns: Columns;
}

export function planTimeline(story: Story, findings: Finding[], folded: ReadonlySet<number>): Plan {
  const folding = fold(story, folded);
  const rows = assignRows(story, folding);
  const fieldRows = chooseFieldRows(story, folding);
  const columns = placeColumns(story, folding, rows, fieldRows);
  return { story, findings, ...folding, ...rows, fieldRows, columns };
}

export function hueOf(story: Story, lane: number | undefined): number {
  return lane !== undefined && story.lanes[lane]?.kind === 'traced'
    ? lane % NEUTRAL_HUE
    : NEUTRAL_HUE;
}

/** The span that stands for a step: its own, or the folded one that hides it. */
export function shownSpanOf(plan: Plan, step: number): number | undefined {
  return plan.stepHiddenBy[step] ?? plan.story.steps[step]?.span;
}

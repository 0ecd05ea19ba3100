import type { Finding } from '../../../tracer/analysis/finding.ts';
import { findingsOf, focusesOn } from '../../../tracer/story/focus.ts';
import type { Mark, Story } from '../../../tracer/story/story.ts';
import { gutterOf } from './gutter.ts';
import { layoutPlan } from './layout.ts';
import { planTimeline, type Plan } from './plan.ts';
import type { Size } from './types.ts';

/** What the page has for a picture on a 1366×768 screen. A smaller room scrolls, and hides no more. */
export const LAPTOP: Size = { width: 1020, height: 380 };
/** With more findings than this, only the one that is asked for is put into words. */
const FEW_FINDINGS = 2;

/** The findings that a steppable picture is about, while someone reads `selected` or follows a `member`. */
export function findingsAround(
  story: Story,
  selected: number | undefined,
  member?: string,
): number[] {
  const isAboutMember = ({ lifeline = -1 }: Mark): boolean =>
    story.lifelines[lifeline]?.name === member;
  const marks = member === undefined ? story.marks : story.marks.filter(isAboutMember);
  const all = findingsOf({ ...story, marks });
  if (all.length <= FEW_FINDINGS) return all;
  return [all.find((finding) => finding === selected) ?? all[0]!];
}

/** The plan of the fullest focus that fits the room, or else of the barest. */
export function fittingPlan(
  story: Story,
  findings: Finding[],
  about: number[],
  room = LAPTOP,
  kept: number[] = [],
): Plan {
  const width = Math.max(room.width, LAPTOP.width);
  const height = Math.max(room.height, LAPTOP.height);
  let plan: Plan | undefined;
  for (const focus of focusesOn(story, about, kept)) {
    plan = planTimeline(story, findings, focus, width);
    const fitsWidth = gutterOf(plan) + plan.columns.width <= width + 1;
    if (fitsWidth && layoutPlan(plan, { room: width }).height <= height) break;
  }
  return plan!;
}

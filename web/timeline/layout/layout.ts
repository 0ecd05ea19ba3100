import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Story } from '../../../tracer/analysis/story/story.ts';
import { codeWidth } from '../text.ts';
import { placeCallouts } from './callouts.ts';
import { initialFolds } from './folding.ts';
import { jumpsDown, laneWords, placeJumps, placeSpans } from './lanes.ts';
import { placeLifeline } from './lifelines.ts';
import { placeEvents, placeMarks, type Locate } from './marks.ts';
import { AXIS_HEIGHT, BAR_GAP, BAR_HEIGHT, FIELDS_HEADING, LIFELINE_PITCH } from './metrics.ts';
import { collectNotes, type Band } from './notes.ts';
import { hueOf, planTimeline, shownSpanOf, type Plan } from './plan.ts';
import type { Callout, LaneBox, Layout, LayoutOptions, LifelineRow } from './types.ts';

const LANE_PADDING = 10;
const SHORTEST_LANE = 48;
/** Room above a lane's bars for the words beside a virtual call. */
const VIRTUAL_HEADING = 13;
const WIDEST_CALLOUT = 400;
/** With more fields than this, a line to every change would be a thicket. */
const MOST_JOINED_FIELDS = 10;

export function gutterOf({ story, fieldRows }: Plan, room = Infinity): number {
  const names = [
    'not traced',
    ...story.lanes.map(({ name }) => name),
    ...fieldRows.map((row) => ('lifeline' in row ? story.lifelines[row.lifeline]!.name : '')),
  ];
  const widest = names.reduce((width, name) => Math.max(width, codeWidth(name)), 0);
  return Math.ceil(Math.min(widest + 26, 220, Math.max(84, room * 0.3)));
}

/** Stacks the lanes, then the lifelines, each with its callouts under it. */
export function layoutPlan(plan: Plan, { zoom = 1, room = Infinity }: LayoutOptions = {}): Layout {
  const { story, findings, columns } = plan;
  const gutter = gutterOf(plan, room);
  const stepX = columns.stepX.map((x) => x * zoom);
  const plotWidth = Math.max(columns.width * zoom, room < Infinity ? room - gutter : 0);
  const notes = collectNotes(plan);
  const tiesX = story.marks.flatMap(({ step, lifeline }) =>
    lifeline === undefined ? [] : stepX[step]!,
  );
  const callouts: Callout[] = [];
  const barsTop: number[] = [];
  const lifelineY: number[] = [];
  let y = AXIS_HEIGHT;

  const barY = (span: number): number =>
    barsTop[story.spans[span]!.lane]! + plan.rowOf[span]! * (BAR_HEIGHT + BAR_GAP);
  const locate: Locate = (step, lifeline) => {
    const span = shownSpanOf(plan, step);
    const foot = (span === undefined ? AXIS_HEIGHT : barY(span)) + BAR_HEIGHT;
    return { x: stepX[step]!, y: lifelineY[lifeline ?? -1] ?? foot };
  };
  const addCallouts = (band: Band, gap: number, lifeline?: number): void => {
    const drafts = notes
      .get(band)
      ?.map((group) => group.map((note) => ({ ...note, target: locate(note.step, lifeline) })));
    if (!drafts) return;
    const widest = Math.max(140, Math.min(WIDEST_CALLOUT, room - gutter - 12));
    const ties = lifeline === undefined ? tiesX : [];
    const placed = placeCallouts(drafts, { top: y + gap, width: plotWidth, widest, ties });
    callouts.push(...placed.callouts);
    y = placed.bottom;
  };

  const jumpedInto = new Set(
    story.spans.flatMap(({ lane }, span) =>
      plan.spanHiddenBy[span] === undefined && jumpsDown(story, span) ? [lane] : [],
    ),
  );
  const skipsBase = story.marks.some(({ finding }) => findings[finding]?.kind === 'missing-super');
  const used = new Set(story.spans.map(({ lane }) => lane));
  const lanes = story.lanes.flatMap(({ kind }, lane): LaneBox[] => {
    const rows = plan.rowCounts[lane]!;
    const idle = used.has(lane) ? undefined : skipsBase ? 'never runs' : 'no steps';
    // The bases of a class have no part in its static initialization.
    if ((rows === 0 && kind === 'outside') || (idle && story.kind === 'static')) return [];
    const top = y;
    barsTop[lane] = top + LANE_PADDING + (jumpedInto.has(lane) ? VIRTUAL_HEADING : 0);
    y = barsTop[lane] + rows * (BAR_HEIGHT + BAR_GAP) - BAR_GAP + LANE_PADDING;
    addCallouts(`lane ${lane}`, 14);
    y = Math.max(y, top + SHORTEST_LANE);
    return [{ ...laneWords(story, lane), idle, hue: hueOf(story, lane), y: top, height: y - top }];
  });

  const fieldsY = y;
  if (plan.fieldRows.length > 0) y += FIELDS_HEADING - 6;
  const rowYs = plan.fieldRows.map((row) => {
    y += LIFELINE_PITCH;
    const rowY = y - 6;
    if (!('lifeline' in row)) return rowY;
    lifelineY[row.lifeline] = rowY;
    addCallouts(`lifeline ${row.lifeline}`, 17, row.lifeline);
    return rowY;
  });
  const width = callouts.reduce((right, box) => Math.max(right, box.x + box.width + 6), plotWidth);
  const isSparse = plan.fieldRows.length <= MOST_JOINED_FIELDS;
  const sourceY = (step: number): number | undefined => (isSparse ? locate(step).y : undefined);
  const lifelines: LifelineRow[] = plan.fieldRows.map((row, index) =>
    placeLifeline(plan, row, { y: rowYs[index]!, width, stepX, sourceY }),
  );

  return {
    story,
    findings,
    width,
    height: y + (lifelines.length > 0 ? 10 : 0),
    naturalWidth: columns.width,
    gutter,
    stepX,
    shownSteps: plan.stepHiddenBy.flatMap((hider, step) => (hider === undefined ? [step] : [])),
    lanes,
    spans: placeSpans(plan, zoom, barY),
    jumps: placeJumps(plan, zoom, barY),
    events: placeEvents(plan, locate, zoom),
    fieldsY,
    lifelines,
    marks: placeMarks(plan, locate),
    callouts,
  };
}

/** A pure function from a story to the geometry of its picture. */
export function layoutTimeline(
  story: Story,
  findings: Finding[],
  options: LayoutOptions = {},
): Layout {
  return layoutPlan(planTimeline(story, findings, options.folded ?? initialFolds(story)), options);
}

import type { Finding } from '../../../tracer/analysis/finding.ts';
import { everything } from '../../../tracer/story/focus.ts';
import { isFolded } from '../../../tracer/story/folds.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { placeCallouts } from './callouts.ts';
import { gutterOf } from './gutter.ts';
import { jumpsDown, laneWords, placeJumps, placeSpans } from './lanes.ts';
import { placeLifeline } from './lifelines.ts';
import { placeEvents, placeMarks, placeObservations, type Locate } from './marks.ts';
import { AXIS_HEIGHT, BAR_GAP, BAR_HEIGHT, FIELDS_HEADING, LIFELINE_PITCH } from './metrics.ts';
import { collectNotes, type Band } from './notes.ts';
import { placeWaits } from './pauses.ts';
import { hueOf, planTimeline, type Plan } from './plan.ts';
import type { Callout, LaneBox, Layout, LayoutOptions, LifelineRow } from './types.ts';

const LANE_PADDING = 7;
const SHORTEST_LANE = 38;
/** Room above a lane's bars for the words beside a virtual call. */
const VIRTUAL_HEADING = 13;
const WIDEST_CALLOUT = 400;
/** With more fields than this, a line to every change would be a thicket. */
const MOST_JOINED_FIELDS = 10;

/** Stacks the lanes, then the lifelines, each with its callouts under it. */
export function layoutPlan(plan: Plan, { zoom = 1, room = Infinity }: LayoutOptions = {}): Layout {
  const { story, findings, columns } = plan;
  const gutter = gutterOf(plan, room);
  const stepX = columns.stepX.map((x) => x * zoom);
  const plotWidth = Math.max(columns.width * zoom, room < Infinity ? room - gutter : 0);
  const notes = collectNotes(plan);
  const tiesX = story.marks.flatMap(({ step, lifeline }) =>
    lifeline === undefined || isFolded(story, step) ? [] : stepX[step]!,
  );
  const callouts: Callout[] = [];
  const barsTop: number[] = [];
  const lifelineY: number[] = [];
  let y = AXIS_HEIGHT;

  const rowY = (lane: number, row: number): number => barsTop[lane]! + row * (BAR_HEIGHT + BAR_GAP);
  const barY = (span: number): number => rowY(story.spans[span]!.lane, plan.rowOf[span]!);
  const locate: Locate = (step, lifeline) => {
    const span = story.steps[step]!.span;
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
    story.spans.flatMap(({ lane }, span) => (jumpsDown(story, span) ? [lane] : [])),
  );
  const [idleBase = 'no steps'] = story.marks.flatMap(
    ({ finding }) => findings[finding]?.labels.idleBase ?? [],
  );
  const used = new Set([...story.spans, ...story.waits].map(({ lane }) => lane));
  const lanes = story.lanes.flatMap(({ hidden }, lane): LaneBox[] => {
    const rows = plan.rowCounts[lane]!;
    const idle = used.has(lane) ? undefined : idleBase;
    // The bases of a class have no part in its static initialization.
    if (hidden || (idle && (story.kind === 'static' || story.construction < 0))) return [];
    const top = y;
    barsTop[lane] = top + LANE_PADDING + (jumpedInto.has(lane) ? VIRTUAL_HEADING : 0);
    y = barsTop[lane] + rows * (BAR_HEIGHT + BAR_GAP) - BAR_GAP + LANE_PADDING + 2;
    addCallouts(`lane ${lane}`, 14);
    y = Math.max(y, top + SHORTEST_LANE);
    return [{ ...laneWords(story, lane), idle, hue: hueOf(story, lane), y: top, height: y - top }];
  });

  const fieldsY = y;
  if (plan.fieldRows.length > 0) y += FIELDS_HEADING - 6;
  const rowYs = plan.fieldRows.map((row) => {
    y += LIFELINE_PITCH;
    const lineY = y - 6;
    for (const lifeline of 'lifeline' in row ? [row.lifeline] : row.lifelines)
      lifelineY[lifeline] = lineY;
    if ('lifeline' in row) addCallouts(`lifeline ${row.lifeline}`, 14, row.lifeline);
    return lineY;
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
    height: y + (lifelines.length > 0 ? 6 : 0),
    naturalWidth: columns.width,
    gutter,
    stepX,
    shownSteps: [...story.steps.keys()].filter((step) => !isFolded(story, step)),
    lanes,
    spans: placeSpans(plan, zoom, barY),
    jumps: placeJumps(plan, zoom, barY),
    breaks: story.breaks.map(({ label }, index) => ({ label, x: columns.breakX[index]! * zoom })),
    waits: placeWaits(plan, { zoom, width, rowY, locate }),
    events: placeEvents(plan, locate, zoom),
    fieldsY,
    lifelines,
    marks: placeMarks(plan, locate),
    observations: placeObservations(plan, locate),
    callouts,
  };
}

/** A pure function from a story to the geometry of its whole picture. */
export function layoutTimeline(
  story: Story,
  findings: Finding[],
  options: LayoutOptions = {},
): Layout {
  return layoutPlan(planTimeline(story, findings, everything(story)), options);
}

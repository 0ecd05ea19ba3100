import type { Story } from '../../../tracer/analysis/story/story.ts';
import { isFoldable } from './folding.ts';
import { BAR_GAP, BAR_HEIGHT } from './metrics.ts';
import { hueOf, type Plan } from './plan.ts';
import type { Jump, LaneBox, SpanBox } from './types.ts';

export function laneWords(story: Story, index: number): Pick<LaneBox, 'name' | 'note' | 'tip'> {
  const { name, kind, include, at } = story.lanes[index]!;
  if (kind === 'outside') return { name, note: '', tip: 'Other objects and plain functions' };
  if (kind === 'untraced') {
    const hint = include ? `; --include ${include} opens it` : '';
    return { name, note: 'not traced', tip: `${name} is not traced${hint}` };
  }
  const isAlone = !story.lanes.some((lane, other) => other !== index && lane.kind !== 'outside');
  const isChain = story.kind === 'instance' && !isAlone;
  const note = isChain ? (index === 0 ? 'base class' : 'subclass') : '';
  return { name, note, tip: at ? `${name} (${at.file}:${at.line})` : name };
}

/** `barY` gives the top of a span's bar. */
export function placeSpans(plan: Plan, zoom: number, barY: (span: number) => number): SpanBox[] {
  const { story, columns, hiddenSteps } = plan;
  const boxes = new Map<number, SpanBox>();
  story.spans.forEach((span, index) => {
    if (plan.spanHiddenBy[index] !== undefined) return;
    const x = columns.spanLeft[index]! * zoom;
    const right = columns.spanRight[index]! * zoom;
    const hidden = hiddenSteps[index]!;
    const lender = boxes.get(plan.borrows[index] ?? -1);
    if (lender) lender.labelEnd = Math.min(lender.labelEnd, x);
    boxes.set(index, {
      span: index,
      kind: span.kind,
      label: span.label,
      labelEnd: right,
      x,
      y: barY(index),
      width: right - x,
      height: BAR_HEIGHT,
      hue: hueOf(story, span.lane),
      fold: isFoldable(span) ? (hidden > 0 ? 'folded' : 'open') : undefined,
      hidden,
      threw: span.threw,
      virtual: span.virtual,
    });
  });
  return [...boxes.values()];
}

/** Whether the span is a call that enters a class which has not started, from another lane. */
export function jumpsDown(story: Story, index: number): boolean {
  const { virtual, lane, parent = -1 } = story.spans[index]!;
  return virtual && story.spans[parent]?.lane !== lane;
}

export function placeJumps(plan: Plan, zoom: number, barY: (span: number) => number): Jump[] {
  const { story } = plan;
  return story.spans.flatMap(({ parent, lane, start }, index): Jump[] => {
    if (parent === undefined || plan.spanHiddenBy[index] !== undefined) return [];
    if (story.spans[parent]!.lane === lane) return [];
    const isDown = barY(index) > barY(parent);
    const headingY = barY(index) - plan.rowOf[index]! * (BAR_HEIGHT + BAR_GAP) - 7;
    const text = `${story.lanes[lane]!.name}’s fields are not set yet`;
    return [
      {
        x: plan.columns.stepX[start]! * zoom,
        fromY: barY(parent) + (isDown ? BAR_HEIGHT : 0),
        toY: barY(index) + (isDown ? 0 : BAR_HEIGHT),
        virtual: jumpsDown(story, index) ? { text, y: headingY } : undefined,
      },
    ];
  });
}

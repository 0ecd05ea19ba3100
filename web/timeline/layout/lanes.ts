import { packageAt } from '../../../tracer/story/library.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { plural } from '../../../tracer/story/words.ts';
import { isFoldable } from './columns.ts';
import { shortName } from './gutter.ts';
import { BAR_GAP, BAR_HEIGHT, BAR_PADDING } from './metrics.ts';
import { hueOf, type Plan } from './plan.ts';
import type { Jump, LaneBox, SpanBox } from './types.ts';

export function laneWords(story: Story, index: number): Pick<LaneBox, 'name' | 'note' | 'tip'> {
  const { name, kind, include, at, bases = [] } = story.lanes[index]!;
  if (kind === 'outside') return { name, note: '', tip: 'Other objects and plain functions' };
  if (kind === 'pending') return { name, note: '', tip: 'Async functions that wait at an await' };
  if (kind === 'file') {
    const short = shortName(story.lanes[index]!);
    const isEntry = index === story.lanes.findIndex((lane) => lane.kind === 'file');
    return { name: short, note: isEntry ? 'entry point' : name.slice(0, -short.length), tip: name };
  }
  if (bases.length > 0) {
    const tip = [name, ...bases.toReversed()].join(' extends ');
    return { name, note: `and ${plural(bases.length, 'base')}`, tip };
  }
  if (kind === 'untraced') {
    const hint = include ? `; --include ${include} opens it` : '';
    return { name, note: 'not traced', tip: `${name} is not traced${hint}` };
  }
  const isAlone = !story.lanes.some(
    (lane, other) => other !== index && (lane.kind === 'traced' || lane.kind === 'untraced'),
  );
  const isChain = story.kind === 'instance' && !isAlone;
  const note = packageAt(at) ?? (isChain ? (index === 0 ? 'base class' : 'subclass') : '');
  return { name, note, tip: at ? `${name} (${at.file}:${at.line})` : name };
}

/** `barY` gives the top of a span's bar. */
export function placeSpans(plan: Plan, zoom: number, barY: (span: number) => number): SpanBox[] {
  const { story, columns } = plan;
  const boxes = new Map<number, SpanBox>();
  story.spans.forEach((span, index) => {
    const x = columns.spanLeft[index]! * zoom;
    const right = columns.spanRight[index]! * zoom;
    const lender = boxes.get(plan.borrows[index] ?? -1);
    if (lender) lender.labelEnd = Math.min(lender.labelEnd, x);
    boxes.set(index, {
      span: index,
      kind: span.kind,
      label: columns.labels[index]!,
      labelEnd: right,
      x,
      y: barY(index),
      width: right - x,
      height: BAR_HEIGHT,
      hue: hueOf(story, span.lane),
      foldable: isFoldable(story, index),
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
  const entered = new Set<number>();
  const backwards = story.spans.flatMap(({ leadsBackTo, start }, index): Jump[] => {
    if (leadsBackTo === undefined) return [];
    const target = story.spans.findLastIndex(
      (span) => span.lane === leadsBackTo && span.start < start,
    );
    if (target < 0) return [];
    const x = plan.columns.spanRight[index]! * zoom - 2 * BAR_PADDING;
    return [{ x, fromY: barY(index), toY: barY(target) + BAR_HEIGHT, closesCycle: true }];
  });
  const forwards = story.spans.flatMap(({ parent, lane, start }, index): Jump[] => {
    if (parent === undefined || story.spans[parent]!.lane === lane) return [];
    // A file's imports and its top level follow each other, and control enters only the first.
    if (story.spans[parent]!.kind === 'import' && entered.has(parent)) return [];
    entered.add(parent);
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
  return [...forwards, ...backwards].sort((a, b) => a.x - b.x);
}

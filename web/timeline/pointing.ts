import { AXIS_HEIGHT } from './layout/metrics.ts';
import { stepNearest } from './layout/search.ts';
import type { Callout, Layout, Viewport } from './layout/types.ts';

const MARGIN = 40;
const ROW_MARGIN = 22;

/** What a click on a part of the picture means. `x` is where it fell, in the layout. */
export function pointedAt(
  layout: Layout,
  target: Element,
  x: number,
): { fold?: number; fields: boolean; step?: number } {
  const numberIn = (name: string): number | undefined => {
    const value = target.closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
    return value ? Number(value) : undefined;
  };
  const spanStart = layout.story.spans[numberIn('span') ?? -1]?.start;
  const fields = target.closest('[data-fields]') !== null;
  return {
    fold: numberIn('fold'),
    fields,
    step: numberIn('step') ?? spanStart ?? stepNearest(layout, x),
  };
}

/** The ranges that it would be good to see at a step, best first. */
function rangesAt({ stepX, callouts }: Layout, step: number): [number, number][] {
  const x = stepX[step]!;
  const index = callouts.findIndex((callout) => callout.step === step);
  const [before, own, after] = [callouts[index - 1], callouts[index], callouts[index + 1]];
  const around = (first: Callout, last: Callout): [number, number] => [
    Math.min(x - 12, first.x - 6),
    Math.max(x + 12, last.x + last.width + 6),
  ];
  const alone: [number, number] = [x - MARGIN, x + MARGIN];
  if (!own) return [alone];
  const first = before?.leadsTo === undefined ? own : before;
  const last = own.leadsTo === undefined ? own : after!;
  return [around(first, last), around(own, own), alone];
}

/** The scroll position that shows a step and its callouts; the present one if that does. */
export function scrollToShow(layout: Layout, { x, width }: Viewport, step: number): number {
  const ranges = rangesAt(layout, step);
  const [left, right] = ranges.find(([from, to]) => to - from <= width + 1) ?? ranges.at(-1)!;
  const isInSight = Math.max(0, left) >= x && Math.min(right, layout.width) <= x + width + 1;
  return isInSight ? x : (left + right - width) / 2;
}

/** The heights at which a step shows, the most important last. */
function heightsOf({ story, spans, lifelines, callouts }: Layout, step: number): number[] {
  const { span, lifeline } = story.steps[step]!;
  const member = story.lifelines[lifeline ?? -1]?.name;
  const box = spans[span ?? -1];
  const row = lifelines.find(({ name }) => name === member);
  const bar = box ? [box.y + box.height / 2] : [];
  const words = callouts.flatMap((each) =>
    each.step === step ? each.y + each.height - ROW_MARGIN / 2 : [],
  );
  const field = row ? [row.y] : [];
  // Where they lie too far apart, a finding's words count most, and otherwise the code that runs.
  return words.length > 0 ? [...bar, ...words, ...field] : [...field, ...bar];
}

/** The same for scrolling down, where the axis covers the top of the window. */
export function scrollDownToShow(
  layout: Layout,
  top: number,
  height: number,
  step: number,
): number {
  return heightsOf(layout, step).reduce(
    (at, y) => Math.max(y + ROW_MARGIN - height, Math.min(at, y - ROW_MARGIN - AXIS_HEIGHT)),
    top,
  );
}

import { stepNearest } from './layout/search.ts';
import type { Layout, Viewport } from './layout/types.ts';

const MARGIN = 40;

/** What a click on a part of the picture means. `x` is where it fell, in the layout. */
export function pointedAt(
  layout: Layout,
  target: Element,
  x: number,
): { fold?: number; step?: number } {
  const numberIn = (name: string): number | undefined => {
    const value = target.closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
    return value ? Number(value) : undefined;
  };
  const spanStart = layout.story.spans[numberIn('span') ?? -1]?.start;
  return { fold: numberIn('fold'), step: numberIn('step') ?? spanStart ?? stepNearest(layout, x) };
}

/** The scroll position that shows a step and its callout; the present one if that does. */
export function scrollToShow(layout: Layout, { x, width }: Viewport, step: number): number {
  const stepX = layout.stepX[step]!;
  const callout = layout.callouts.find((candidate) => candidate.step === step);
  const left = Math.max(0, Math.min(stepX - MARGIN, (callout?.x ?? Infinity) - 6));
  const calloutEnd = callout ? callout.x + callout.width + 6 : 0;
  const right = Math.min(layout.width, Math.max(stepX + MARGIN, calloutEnd));
  if (left >= x && right <= x + width + 1) return x;
  const centred = (left + right - width) / 2;
  return Math.max(stepX + 12 - width, Math.min(centred, stepX - 12));
}

import { gutterOf } from './layout/gutter.ts';
import { layoutPlan } from './layout/layout.ts';
import type { Plan } from './layout/plan.ts';
import type { Size } from './layout/types.ts';

/** `zoom` stretches the steps sideways; `scale` then shrinks the whole picture, text and all. */
export interface Magnification {
  zoom: number;
  scale: number;
}

const LARGEST_ZOOM = 8;
/** A short story is stretched to fill its room, up to this. */
const LARGEST_STRETCH = 2.2;
/** Text that is shrunk further is hard to read, so the picture scrolls instead. */
const SMALLEST_READABLE = 0.82;

function zoomToFill(plan: Plan, width: number): number {
  return Math.max(1, width - gutterOf(plan, width)) / plan.columns.width;
}

/** All of the picture in the room. */
export function fitted(plan: Plan, { width, height }: Size): Magnification {
  const zoomAt = (scale: number): number =>
    Math.min(zoomToFill(plan, width / scale), LARGEST_STRETCH);
  const heightAt = (scale: number): number =>
    layoutPlan(plan, { zoom: zoomAt(scale), room: width / scale }).height * scale;
  // Shrinking a little is better than cutting labels short.
  const whole = width / (gutterOf(plan) + plan.columns.width);
  let scale = whole < SMALLEST_READABLE ? 1 : Math.min(1, whole);
  // Callouts take other rows at another width, so one round may not be enough.
  for (let round = 0; round < 3 && heightAt(scale) > height; round++)
    scale *= (height - 1) / heightAt(scale);
  return { zoom: zoomAt(scale), scale };
}

/** All of the picture if it then stays readable, and otherwise its natural size. */
export function readable(plan: Plan, room: Size): Magnification {
  const all =
    zoomToFill(plan, room.width / SMALLEST_READABLE) >= 1 ? fitted(plan, room) : undefined;
  if (all && all.scale >= SMALLEST_READABLE && all.zoom > 0.999) return all;
  return { zoom: Math.max(1, Math.min(zoomToFill(plan, room.width), LARGEST_STRETCH)), scale: 1 };
}

/** Zooming in first undoes any shrinking. Zooming out shrinks only once all steps are in view. */
export function magnified(
  plan: Plan,
  room: Size,
  { zoom, scale }: Magnification,
  factor: number,
): Magnification {
  const least = (at: number): number => Math.min(1, zoomToFill(plan, room.width / at));
  if (factor > 1 && scale < 1) return { zoom, scale: Math.min(1, scale * factor) };
  if (factor > 1 || zoom > least(scale) + 1e-6)
    return { zoom: Math.max(least(scale), Math.min(zoom * factor, LARGEST_ZOOM)), scale };
  const smaller = Math.min(scale, Math.max(scale * factor, fitted(plan, room).scale));
  return { zoom: least(smaller), scale: smaller };
}

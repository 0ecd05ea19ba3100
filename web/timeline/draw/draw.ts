import { select } from 'd3-selection';
import type { Layout, Viewport } from '../layout/types.ts';
import { add, round, type Canvas, type Shape } from './canvas.ts';
import { drawCursor, drawFlag, type Flag } from './cursor.ts';
import { drawFindings } from './findings.ts';
import { drawAxis, drawBands, drawNames } from './frame.ts';
import { drawLifelines } from './lifelines.ts';
import { drawSpans } from './spans.ts';

export interface Drawing {
  /** Moves the cursor, and touches nothing else. */
  setStep(step: number | undefined): void;
}

export function createSvg(document: Document): Shape {
  const svg: SVGElement = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  return select(svg).attr('class', 'it-picture');
}

/** Draws into `parent` the part of the layout that lies in the viewport. */
export function drawTimeline(
  parent: Shape,
  layout: Layout,
  viewport: Viewport = { x: 0, width: layout.width },
  flag?: Flag,
): Drawing {
  drawBands(add(parent, 'g'), layout, layout.gutter + viewport.width);
  const plot = add(parent, 'g', { transform: `translate(${round(layout.gutter - viewport.x)})` });
  const layer = (className?: string): Shape => add(plot, 'g', { class: className });
  const behind = layer('it-cursor');
  const [threads, shapes] = [layer(), layer()];
  const [arrows, labels] = [layer(), layer()];
  drawAxis(labels, layout, viewport);
  const front = layer('it-cursor');
  const canvas: Canvas = { layout, viewport, threads, shapes, arrows, labels, marks: layer() };
  if (flag) drawFlag(canvas, flag);
  drawSpans(canvas);
  drawLifelines(canvas);
  drawFindings(canvas);
  drawNames(add(parent, 'g', { class: 'it-names' }), layout, viewport.x > 0);
  return { setStep: (step) => drawCursor([behind, front], layout, viewport, step) };
}

import { select } from 'd3-selection';
import { AXIS_HEIGHT } from '../layout/metrics.ts';
import type { Layout, Viewport } from '../layout/types.ts';
import { add, addText, round, type Canvas, type SvgNode } from './canvas.ts';
import { drawCursor, drawFlag, type Flag } from './cursor.ts';
import { drawFindings } from './findings.ts';
import { drawAxis, drawBands, drawNames, NAME_INDENT } from './axes.ts';
import { drawLifelines } from './lifelines.ts';
import { drawBreaks, drawWaits } from './pauses.ts';
import { drawSpans } from './spans.ts';

export interface Drawing {
  /** Moves the cursor, and touches nothing else. */
  setStep(step: number | undefined): void;
  /** Keeps the name of a tall lane in sight while the picture is scrolled down by `y`. */
  setScroll(y: number): void;
}

export interface DrawOptions {
  /** The part of the layout to draw. By default, all of it. */
  viewport?: Viewport;
  flag?: Flag;
  /** Where the step axis goes, if it is to stay put while the rest scrolls. */
  header?: SvgNode;
}

export function createSvg(document: Document): SvgNode {
  const svg: SVGElement = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  return select(svg).attr('class', 'it-picture');
}

export function drawTimeline(parent: SvgNode, layout: Layout, options: DrawOptions = {}): Drawing {
  const { viewport = { x: 0, width: layout.width }, flag, header = parent } = options;
  const { gutter } = layout;
  const shifted = { transform: `translate(${round(gutter - viewport.x)})` };
  drawBands(add(parent, 'g'), layout, gutter + viewport.width);
  const plot = add(parent, 'g', shifted);
  const layer = (className?: string): SvgNode => add(plot, 'g', { class: className });
  const behind = layer('it-cursor');
  const [threads, shapes] = [layer(), layer()];
  const [arrows, labels] = [layer(), layer()];
  const front = layer('it-cursor');
  const canvas: Canvas = { layout, viewport, threads, shapes, arrows, labels, marks: layer() };
  drawWaits(canvas);
  drawSpans(canvas);
  drawLifelines(canvas);
  drawFindings(canvas);
  const setScroll = drawNames(add(parent, 'g', { class: 'it-names' }), layout, viewport.x > 0);

  const axis = add(header, 'g', shifted);
  drawAxis(axis, layout, viewport);
  drawBreaks(canvas, axis);
  if (flag) drawFlag(canvas, axis, flag);
  const tag = add(axis, 'g', { class: 'it-cursor' });
  add(header, 'rect', { class: 'it-ground', x: 0, y: 0, width: gutter - 4, height: AXIS_HEIGHT });
  addText(header, 'step', { class: 'it-note', x: NAME_INDENT, y: AXIS_HEIGHT - 9 });
  return { setStep: (step) => drawCursor([behind, front, tag], layout, viewport, step), setScroll };
}

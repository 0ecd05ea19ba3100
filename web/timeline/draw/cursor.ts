import { AXIS_HEIGHT, NOTE_SIZE } from '../layout/metrics.ts';
import type { Layout, Viewport } from '../layout/types.ts';
import { codeWidth, proseWidth } from '../text.ts';
import { add, addText, clip, path, type Canvas, type SvgNode } from './canvas.ts';

/** A labelled line at a step, such as where two runs part. */
export interface Flag {
  step: number;
  text: string;
}

function addTag(parent: SvgNode, text: string, x: number, width: number): void {
  add(parent, 'rect', { class: 'it-tag', x: x - width / 2, y: 4, width, height: 18, rx: 9 });
  addText(parent, text, { class: 'it-tag-text', x, y: 17 });
}

/** The current step: a column behind the picture, an outline in front of it, and a tag on the axis. */
export function drawCursor(
  [behind, front, axis]: [SvgNode, SvgNode, SvgNode],
  layout: Layout,
  viewport: Viewport,
  step: number | undefined,
): void {
  for (const layer of [behind, front, axis]) layer.selectChildren().remove();
  const x = layout.stepX[step ?? -1];
  if (step === undefined || x === undefined) return;
  const column = { x: x - 9, y: 13, width: 18, height: layout.height - 15, rx: 5 };
  add(behind, 'rect', { class: 'it-cursor-column', ...column });
  const box = layout.spans[layout.story.steps[step]!.span ?? -1];
  const [left, right] = box ? clip(viewport, box.x, box.x + box.width) : [0, 0];
  if (box && left < right) {
    const outline = { x: left, y: box.y, width: right - left, height: box.height, rx: 5 };
    add(front, 'rect', { class: 'it-cursor-span', ...outline });
  }
  const number = String(step + 1);
  addTag(axis, number, x, Math.max(22, codeWidth(number, NOTE_SIZE) + 14));
}

export function drawFlag({ layout, viewport, threads }: Canvas, axis: SvgNode, flag: Flag): void {
  const x = layout.stepX[flag.step];
  if (x === undefined || x < viewport.x || x > viewport.x + viewport.width) return;
  const line = path`M${x},${AXIS_HEIGHT - 6}V${layout.height}`;
  add(add(threads, 'g', { class: 'it-flag-line' }), 'path', { d: line });
  const group = add(axis, 'g', { class: 'it-flag' });
  const width = proseWidth(flag.text, NOTE_SIZE) + 20;
  // To one side, since the cursor often stands on the same step.
  const fitsRight = x + 14 + width <= viewport.x + viewport.width;
  const centre = x + (fitsRight ? 1 : -1) * (14 + width / 2);
  add(group, 'path', { d: path`M${x},${AXIS_HEIGHT - 6}V13H${centre}` });
  addTag(group, flag.text, centre, width);
}

import { AXIS_HEIGHT, BAR_PADDING } from '../layout/metrics.ts';
import { fitCode } from '../text.ts';
import { add, addText, addTip, clip, path, visible, type Canvas, type SvgNode } from './canvas.ts';
import { addDownOrUpArrow } from './glyphs.ts';

const GAP = 8;

/** Each break cuts the lanes, and has its words on the axis. */
export function drawBreaks({ layout, viewport, threads }: Canvas, axis: SvgNode): void {
  for (const { x, label } of visible(viewport, layout.breaks, 0)) {
    const [left, top, bottom] = [x - GAP / 2, AXIS_HEIGHT - 3, layout.height];
    const group = add(threads, 'g', { class: 'it-break' }).lower();
    add(group, 'rect', { class: 'it-ground', x: left, y: top, width: GAP, height: bottom - top });
    add(group, 'path', { d: path`M${left},${top}V${bottom}M${left + GAP},${top}V${bottom}` });
    addText(axis, label, { class: 'it-break-words', x, y: AXIS_HEIGHT - 9 });
  }
}

export function drawWaits({ layout, viewport, shapes, threads, labels }: Canvas): void {
  for (const { label, step, from, x, y, width, height } of visible(viewport, layout.waits, 0)) {
    const [left, right] = clip(viewport, x, x + width);
    const area = { x: left, y, width: Math.max(1, right - left), height, rx: 5 };
    addTip(add(shapes, 'rect', { class: 'it-wait', ...area, 'data-step': step }), label);
    addDownOrUpArrow(add(threads, 'g', { class: 'it-jump' }), from.x, from.y, y, 3.5);
    const start = Math.max(x, viewport.x) + BAR_PADDING;
    const text = fitCode(label, right - start - BAR_PADDING);
    if (text) addText(labels, text, { class: 'it-wait-words', x: start, y: y + height / 2 + 4 });
  }
}

import { plain } from '../../../tracer/report/embed-data/describe.ts';
import { BAR_PADDING, FOLD_WIDTH, NOTE_SIZE, VALUE_SIZE } from '../layout/metrics.ts';
import type { SpanBox } from '../layout/types.ts';
import { fitCode, proseWidth } from '../text.ts';
import { add, addText, addTip, clip, path, visible, type Canvas } from './canvas.ts';
import { addDownOrUpArrow, addGlyph } from './glyphs.ts';

const FOLD_INSET = 2.5;

/** A label stays in sight while any of its span does. */
function drawLabel({ labels, viewport }: Canvas, box: SpanBox): void {
  let left = Math.max(box.x, viewport.x) + BAR_PADDING;
  const right = Math.min(box.labelEnd, viewport.x + viewport.width) - BAR_PADDING;
  if (right - left < FOLD_WIDTH) return;
  const middle = box.y + box.height / 2;
  const group = add(labels, 'g', { class: `it-hue${box.hue} it-label-${box.kind}` });
  if (box.virtual) group.classed('it-virtual', true);
  if (box.foldable) {
    const handle = add(group, 'g', { 'data-fold': box.span });
    addTip(handle, 'Fold');
    const area = { x: left - BAR_PADDING, y: box.y, width: 22, height: box.height };
    add(handle, 'rect', { class: 'it-hit', ...area });
    addGlyph(handle, 'open', left + 4, middle);
    left += FOLD_WIDTH;
  }
  const text = fitCode(box.label, right - left);
  if (text) addText(group, text, { class: 'it-label', x: left, y: middle + 4 });
}

/** A fold says what it hides, and all of it opens on a click. */
function drawFold({ layout, viewport, shapes }: Canvas, box: SpanBox): void {
  const [left, right] = clip(viewport, box.x, box.x + box.width);
  const middle = box.y + box.height / 2;
  const group = add(shapes, 'g', { class: `it-fold it-hue${box.hue}`, 'data-fold': box.span });
  addTip(group, `Folded: ${layout.story.spans[box.span]!.label}`);
  const height = box.height - 2 * FOLD_INSET;
  const width = Math.max(1, right - left);
  add(group, 'rect', { x: left, y: box.y + FOLD_INSET, width, height, rx: height / 2 });
  if (box.width > 2 * BAR_PADDING) addGlyph(group, 'folded', box.x + BAR_PADDING + 2, middle);
  if (proseWidth(box.label, NOTE_SIZE) + FOLD_WIDTH + BAR_PADDING > box.width) return;
  addText(group, box.label, { class: 'it-note', x: box.x + FOLD_WIDTH + 4, y: middle + 4 });
}

function drawSpan(canvas: Canvas, box: SpanBox): void {
  if (box.kind === 'fold') return drawFold(canvas, box);
  const { story } = canvas.layout;
  const { start } = story.spans[box.span]!;
  const [left, right] = clip(canvas.viewport, box.x, box.x + box.width);
  const bar = add(canvas.shapes, 'rect', {
    class: `it-bar it-bar-${box.kind} it-hue${box.hue}${box.virtual ? ' it-virtual' : ''}`,
    x: left,
    y: box.y,
    width: Math.max(1, right - left),
    height: box.height,
    rx: 5,
    'data-span': box.span,
  });
  addTip(bar, `${box.label}: ${plain(story.steps[start]!.sentence)}`);
  if (box.threw) {
    const tear = path`M${right - 1},${box.y}l-3,3.7l4,3.7l-4,3.7l4,3.7l-4,3.6l3,3.6`;
    add(canvas.shapes, 'path', { class: 'it-tear', d: tear });
  }
  drawLabel(canvas, box);
}

function drawJumps({ layout, viewport, threads, arrows, labels }: Canvas): void {
  const wordsEnd = new Map<number, number>();
  const jumps = visible(viewport, layout.jumps, 8, ({ toY }) => toY);
  for (const { x, fromY, toY, virtual, closesCycle } of jumps) {
    if (closesCycle) {
      addDownOrUpArrow(add(arrows, 'g', { class: 'it-jump-virtual' }), x, fromY, toY);
      continue;
    }
    if (!virtual) {
      // The shaft passes behind other bars, and only the tip in front.
      const tipY = toY - Math.sign(toY - fromY) * 6;
      add(threads, 'path', { class: 'it-jump it-shaft', d: path`M${x},${fromY}V${tipY}` });
      addDownOrUpArrow(add(arrows, 'g', { class: 'it-jump' }), x, tipY, toY, 3.5);
      continue;
    }
    addDownOrUpArrow(add(arrows, 'g', { class: 'it-jump-virtual' }), x, fromY, toY);
    const width = proseWidth(virtual.text, NOTE_SIZE) * 1.05;
    const end = viewport.x + viewport.width;
    const left = Math.max(viewport.x + 4, x + 8 + width <= end ? x + 8 : x - 8 - width);
    if (left < (wordsEnd.get(virtual.y) ?? 0) || left + width > end) continue;
    // Said once in a while is enough.
    wordsEnd.set(virtual.y, left + width + 300);
    addText(labels, virtual.text, { class: 'it-jump-words', x: left, y: virtual.y });
  }
}

export function drawSpans(canvas: Canvas): void {
  const { layout, viewport } = canvas;
  for (const box of visible(viewport, layout.spans, 4, ({ y }) => y)) drawSpan(canvas, box);
  drawJumps(canvas);
  const rowOf = ({ y, kind }: { y: number; kind: string }): number => (kind === 'other' ? y : -y);
  for (const { kind, x, y, step, label } of visible(viewport, layout.events, 7, rowOf)) {
    const glyph = addGlyph(canvas.marks, kind, x, y).attr('data-step', step);
    addTip(glyph, plain(layout.story.steps[step]!.sentence));
    const text = label && fitCode(label.text, label.width, VALUE_SIZE);
    if (!text) continue;
    const words = addText(canvas.labels, text, { class: 'it-argument', x: x - 4, y: y + 18 });
    if (text !== label.text) addTip(words, label.text);
  }
}

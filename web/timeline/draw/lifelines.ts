import { plain } from '../../../tracer/report/embed-data/describe.ts';
import { VALUE_OFFSET, VALUE_SIZE } from '../layout/metrics.ts';
import type { LifelineRow, Stretch } from '../layout/types.ts';
import { fitCode } from '../text.ts';
import { add, addText, addTip, clip, path, visible, type Canvas, type SvgNode } from './canvas.ts';
import { addGlyph, addStretch } from './glyphs.ts';

function linkToStep({ layout }: Canvas, shape: SvgNode, step: number | undefined): void {
  if (step === undefined) return;
  addTip(shape.attr('data-step', step), plain(layout.story.steps[step]!.sentence));
}

/** A value stays in sight while any of its stretch does. */
function drawValue({ labels, viewport }: Canvas, row: LifelineRow, stretch: Stretch): void {
  const { x, width, state, value = '' } = stretch;
  const left = Math.max(x, viewport.x) + VALUE_OFFSET;
  const right = Math.min(x + width, viewport.x + viewport.width) - VALUE_OFFSET;
  const text = fitCode(value, right - left, VALUE_SIZE);
  if (!text) return;
  const isQuiet = state !== 'set' || row.group !== undefined;
  const label = addText(labels, text, {
    class: isQuiet ? 'it-value it-quiet' : 'it-value',
    x: left,
    y: row.y - 9,
    'data-fields': row.group === 'closed' ? 'all' : undefined,
  });
  if (text !== value) addTip(label, value);
}

function drawLifeline(canvas: Canvas, row: LifelineRow): void {
  const { viewport } = canvas;
  const line = add(canvas.shapes, 'g', { class: `it-lifeline it-hue${row.hue}` });
  const glyphs = add(canvas.arrows, 'g', { class: `it-hue${row.hue}` });
  for (const stretch of visible(viewport, row.stretches, 6)) {
    const { state, x, width, fromY } = stretch;
    addStretch(line, state, clip(viewport, x, x + Math.max(width, 6)), row.y);
    drawValue(canvas, row, stretch);
    if (state === 'absent') continue;
    if (fromY !== undefined) {
      add(canvas.threads, 'path', { class: 'it-thread', d: path`M${x},${fromY}V${row.y}` });
    }
    linkToStep(canvas, addGlyph(glyphs, state, x, row.y), stretch.step);
  }
  if (row.missed)
    linkToStep(canvas, addGlyph(glyphs, 'missed', row.missed.x, row.y), row.missed.step);
  for (const { x, step } of visible(viewport, row.reads, 8)) {
    linkToStep(canvas, addGlyph(glyphs, 'read', x, row.y), step);
  }
}

export function drawLifelines(canvas: Canvas): void {
  for (const row of canvas.layout.lifelines) drawLifeline(canvas, row);
}

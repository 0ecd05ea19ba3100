import { plain } from '../../../tracer/report/embed-data/describe.ts';
import { CALLOUT_LINE, MARK_RADIUS } from '../layout/metrics.ts';
import type { Callout, MarkShape } from '../layout/types.ts';
import { add, addSegments, addTip, clip, path, visible, type Canvas } from './canvas.ts';
import { addGlyph, addRightArrow } from './glyphs.ts';

/** A mark under a span hangs below the bar, clear of its label. */
const HANG = 6;

/** Shades the lifeline between the two halves, and ties each to the code that did it. */
function drawJoin({ threads, arrows, viewport }: Canvas, mark: MarkShape): void {
  const { other, fromY, y } = mark;
  if (fromY === undefined) return;
  const group = add(threads, 'g', { class: `it-${mark.severity}` });
  if (other) {
    const [left, right] = clip(viewport, Math.min(mark.x, other.x), Math.max(mark.x, other.x));
    const band = { x: left, y: y - 7, width: Math.max(0, right - left), height: 14 };
    add(group, 'rect', { class: 'it-window', ...band });
    add(group, 'path', {
      class: 'it-tie it-dashed',
      d: path`M${other.x},${other.fromY ?? y}V${y}`,
    });
  }
  // In front of the bars on its way, so that it is plain which one it comes from.
  const tie = add(arrows, 'g', { class: `it-${mark.severity}` });
  add(tie, 'path', { class: 'it-tie', d: path`M${mark.x},${fromY}V${y}` });
  add(tie, 'circle', { class: 'it-head', cx: mark.x, cy: fromY + 1, r: 3.5 });
}

function drawMark({ marks, layout }: Canvas, mark: MarkShape): void {
  const { severity, x, y, step, fromY } = mark;
  const finding = layout.findings[mark.finding]!;
  const group = add(marks, 'g', { class: `it-mark it-${severity}`, 'data-step': step });
  addTip(group, `${finding.kind}: ${plain(finding.message)}`);
  addGlyph(group, severity, x, fromY === undefined ? y + HANG : y);
}

function drawCallout({ marks, threads, viewport }: Canvas, callout: Callout): void {
  const { x, y, width, height, target, severity, leadsTo } = callout;
  const lines = add(threads, 'g', { class: `it-${severity}` });
  const foot = Math.max(x + 10, Math.min(target.x, x + width - 10));
  const bend = y - MARK_RADIUS;
  const leader = path`M${target.x},${target.y}V${bend}C${target.x},${y} ${foot},${bend} ${foot},${y}`;
  add(lines, 'path', { class: callout.role === 'main' ? 'it-tie' : 'it-tie it-dashed', d: leader });
  if (leadsTo !== undefined) {
    const [left, right] = clip(viewport, x + width + 3, leadsTo - 3);
    if (left < right) addRightArrow(add(lines, 'g', { class: 'it-then' }), [left, right], y + 13);
  }
  if (x > viewport.x + viewport.width || x + width < viewport.x) return;
  const group = add(marks, 'g', {
    class: `it-callout it-callout-${callout.role} it-${severity}`,
    'data-step': callout.step,
  });
  addTip(group, callout.tip);
  add(group, 'rect', { x, y, width, height, rx: 7 });
  callout.lines.forEach((segments, line) => {
    addSegments(group, segments, { x: x + width / 2, y: y + 17.5 + line * CALLOUT_LINE });
  });
}

export function drawFindings(canvas: Canvas): void {
  const { layout, viewport } = canvas;
  const reaches = layout.marks.map((mark) => {
    const otherX = mark.other?.x ?? mark.x;
    return { mark, x: Math.min(mark.x, otherX), width: Math.abs(mark.x - otherX) };
  });
  // A read in a loop is joined once.
  const joined = new Set<number>();
  for (const { mark } of visible(viewport, reaches, 0)) {
    if (!mark.joined) continue;
    if (!joined.has(mark.finding)) drawJoin(canvas, mark);
    joined.add(mark.finding);
  }
  for (const { x, y, step, message } of visible(viewport, layout.observations, 6, ({ y }) => y)) {
    const halo = addGlyph(canvas.marks, 'observation', x, y).attr('data-step', step);
    addTip(halo, `Without effect: ${plain(message)}`);
  }
  for (const mark of visible(viewport, layout.marks, 6, ({ y }) => y)) drawMark(canvas, mark);
  for (const callout of layout.callouts) drawCallout(canvas, callout);
}

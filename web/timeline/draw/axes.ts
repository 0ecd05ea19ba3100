import { AXIS_HEIGHT, NOTE_SIZE } from '../layout/metrics.ts';
import { firstWhere } from '../layout/search.ts';
import type { LaneBox, Layout, LifelineRow, Viewport } from '../layout/types.ts';
import { codeWidth, fitCode } from '../text.ts';
import { add, addText, addTip, path, round, type SvgNode } from './canvas.ts';
import { addGlyph } from './glyphs.ts';

export const NAME_INDENT = 14;
/** The height of a lane's name with its note. */
const NAME_HEIGHT = 38;

/** The lanes' backgrounds, across the whole picture. */
export function drawBands(parent: SvgNode, layout: Layout, width: number): void {
  for (const { y, height } of layout.lanes) {
    add(parent, 'rect', { class: 'it-band', x: 0, y, width, height: height - 2 });
  }
}

/** Numbers as many steps as have room. */
export function drawAxis(parent: SvgNode, { shownSteps, stepX }: Layout, viewport: Viewport): void {
  const from = (x: number): number | undefined =>
    shownSteps[firstWhere(shownSteps, (step) => stepX[step]! >= x)];
  const widest = codeWidth(String(stepX.length), 10);
  for (let step = from(viewport.x + widest / 2); step !== undefined;) {
    const x = stepX[step]!;
    if (x > viewport.x + viewport.width - widest / 2) break;
    addText(parent, String(step + 1), { class: 'it-tick', x, y: AXIS_HEIGHT - 9 });
    step = from(x + widest + 8);
  }
}

function drawLaneName(parent: SvgNode, lane: LaneBox, gutter: number): SvgNode {
  const { name, note, idle, hue, y, height } = lane;
  const [x, room] = [NAME_INDENT, gutter - NAME_INDENT - 6];
  const group = add(parent, 'g', { class: `it-lane it-hue${hue}` });
  addTip(group, lane.tip);
  add(group, 'rect', { class: 'it-stripe', x: 0, y, width: 4, height: height - 2 });
  if (idle) addText(group, idle, { class: 'it-note', x: gutter + x, y: y + 22 });
  const words = add(group, 'g');
  const isAlone = !note && height < 2 * NAME_HEIGHT;
  addText(words, fitCode(name, room), { class: 'it-lane-name', x, y: y + (isAlone ? 22 : 16) });
  if (note)
    addText(words, fitCode(note, room, NOTE_SIZE - 1.5), { class: 'it-note', x, y: y + 30 });
  return words;
}

function drawFieldName(
  parent: SvgNode,
  { name, y, group, marked }: LifelineRow,
  room: number,
): void {
  const opens = group === 'closed';
  const shape = add(parent, 'g', { class: 'it-field', 'data-fields': opens ? 'all' : undefined });
  const indent = opens ? 11 : 0;
  addTip(shape, opens ? 'Show each of them' : name);
  if (opens) addGlyph(shape, 'folded', NAME_INDENT + 2, y);
  addText(shape, fitCode(name, room - indent), {
    class: `it-field-name${marked ? ' it-strong' : group ? ' it-quiet' : ''}`,
    x: NAME_INDENT + indent,
    y: y + 4,
  });
}

/**
 * The column of names, which covers whatever has scrolled under it. Returns a function that slides
 * each lane's name down its lane as the picture scrolls.
 */
export function drawNames(
  parent: SvgNode,
  layout: Layout,
  isScrolled: boolean,
): (y: number) => void {
  const { gutter, height, story, lanes } = layout;
  add(parent, 'rect', { class: 'it-ground', x: 0, y: 0, width: gutter, height });
  drawBands(parent, layout, gutter);
  const names = lanes.map((lane) => drawLaneName(parent, lane, gutter));
  if (layout.lifelines.length > 0) {
    const heading = { instance: 'fields', static: 'statics', module: 'binding' }[story.kind];
    addText(parent, heading, { class: 'it-note', x: NAME_INDENT, y: layout.fieldsY + 13 });
  }
  for (const row of layout.lifelines) drawFieldName(parent, row, gutter - NAME_INDENT - 6);
  if (isScrolled) add(parent, 'path', { class: 'it-edge', d: path`M${gutter},0V${height}` });
  return (scrolled) =>
    lanes.forEach(({ y, height: laneHeight }, index) => {
      const shift = Math.min(scrolled + AXIS_HEIGHT - y, laneHeight - NAME_HEIGHT);
      names[index]!.attr('transform', shift > 0 ? `translate(0,${round(shift)})` : null);
    });
}

import { AXIS_HEIGHT } from '../layout/metrics.ts';
import { firstWhere } from '../layout/search.ts';
import type { Layout, Viewport } from '../layout/types.ts';
import { codeWidth, fitCode } from '../text.ts';
import { add, addText, addTip, path, type Shape } from './canvas.ts';
import { addGlyph } from './glyphs.ts';

const INDENT = 14;

/** The lanes' backgrounds, across the whole picture. */
export function drawBands(parent: Shape, layout: Layout, width: number): void {
  for (const { y, height } of layout.lanes) {
    add(parent, 'rect', { class: 'it-band', x: 0, y, width, height: height - 2 });
  }
}

/** Numbers as many steps as have room. */
export function drawAxis(parent: Shape, { shownSteps, stepX }: Layout, viewport: Viewport): void {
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

/** The column of names, which covers whatever has scrolled under it. */
export function drawNames(parent: Shape, layout: Layout, isScrolled: boolean): void {
  const { gutter, height, story } = layout;
  const room = gutter - INDENT - 6;
  add(parent, 'rect', { class: 'it-ground', x: 0, y: 0, width: gutter, height });
  drawBands(parent, layout, gutter);
  addText(parent, 'step', { class: 'it-note', x: INDENT, y: AXIS_HEIGHT - 9 });
  for (const lane of layout.lanes) {
    const group = add(parent, 'g', { class: `it-lane it-hue${lane.hue}` });
    addTip(group, lane.tip);
    add(group, 'rect', { class: 'it-stripe', x: 0, y: lane.y, width: 4, height: lane.height - 2 });
    addText(group, fitCode(lane.name, room), { class: 'it-lane-name', x: INDENT, y: lane.y + 21 });
    if (lane.idle) {
      addText(group, lane.idle, { class: 'it-note', x: gutter + INDENT, y: lane.y + 27 });
    }
    if (lane.note) addText(group, lane.note, { class: 'it-note', x: INDENT, y: lane.y + 36 });
  }
  if (layout.lifelines.length > 0) {
    const heading =
      story.construction < 0 ? 'class' : story.kind === 'static' ? 'statics' : 'fields';
    addText(parent, heading, { class: 'it-note', x: INDENT, y: layout.fieldsY + 18 });
  }
  for (const { name, y, foldedIn, marked } of layout.lifelines) {
    const group = add(parent, 'g', { class: 'it-field', 'data-fold': foldedIn });
    const indent = foldedIn === undefined ? 0 : 11;
    addTip(group, foldedIn === undefined ? name : `Unfold ${name}`);
    if (foldedIn !== undefined) addGlyph(group, 'folded', INDENT + 2, y);
    const className = marked ? 'it-field-name it-strong' : 'it-field-name';
    addText(group, fitCode(name, room - indent), {
      class: className,
      x: INDENT + indent,
      y: y + 4,
    });
  }
  if (isScrolled) add(parent, 'path', { class: 'it-edge', d: path`M${gutter},0V${height}` });
}

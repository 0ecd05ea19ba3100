import type { Finding } from '../../tracer/analysis/finding.ts';
import { findingsOf } from '../../tracer/story/focus.ts';
import type { Story } from '../../tracer/story/story.ts';
import { findingsIn } from '../../tracer/report/embed-data/embed-data.ts';
import { describe } from '../../tracer/report/embed-data/describe.ts';
import { add, addSegments, addText, type SvgNode } from '../timeline/draw/canvas.ts';
import { createSvg, drawTimeline } from '../timeline/draw/draw.ts';
import { addGlyph } from '../timeline/draw/glyphs.ts';
import { drawLegend } from '../timeline/draw/legend.ts';
import { pictureCss, tonesCss } from '../timeline/draw/picture-css.ts';
import { fittingPlan, LAPTOP } from '../timeline/layout/fitting.ts';
import { gutterOf } from '../timeline/layout/gutter.ts';
import { layoutPlan } from '../timeline/layout/layout.ts';
import type { Layout } from '../timeline/layout/types.ts';
import { fitCode, printable, wrap } from '../timeline/text.ts';
import { darkColours, fonts, lightColours } from '../timeline/theme.ts';
import { serialize } from './serialize.ts';

const PADDING = 16;
/** With its padding, the picture then fills a README's column at full size. */
const NARROWEST = 790;
const WIDEST = 6000;
const LARGEST_STRETCH = 3;
const CAPTION_SIZE = 13;
const CAPTION_LINE = 19;
const MOST_CAPTIONS = 6;
/** What one more finding adds to a picture's height: a lifeline and its callouts. */
const CALLOUT_ROW = 72;

// The picture brings its own background, so it reads on a page of either scheme.
const css = `
.it-picture{${fonts}${lightColours}}
@media (prefers-color-scheme:dark){.it-picture{${darkColours}}}
${tonesCss}${pictureCss}.it-card{fill:var(--it-bg);stroke:var(--it-border)}
.it-title{font-size:15px;font-weight:700}
.it-caption{font:${CAPTION_SIZE}px var(--it-sans)}
`;

function layoutOf(story: Story, findings: Finding[]): Layout {
  // Nobody can click a picture, so it is about each finding that has a caption.
  const about = findingsOf(story).slice(0, MOST_CAPTIONS);
  const height = LAPTOP.height + Math.max(0, about.length - 1) * CALLOUT_ROW;
  const plan = fittingPlan(story, findings, about, { ...LAPTOP, height });
  const gutter = gutterOf(plan);
  const room = Math.max(NARROWEST, Math.min(gutter + plan.columns.width, WIDEST));
  return layoutPlan(plan, {
    room,
    zoom: Math.min(LARGEST_STRETCH, (room - gutter) / plan.columns.width),
  });
}

/** The findings and notices in words. Returns their height. */
function drawCaptions(parent: SvgNode, { story, findings }: Layout, width: number): number {
  const shown = findingsIn(story, findings);
  const more = shown.length - MOST_CAPTIONS;
  let y = 0;
  const paragraph = (sentence: string, className: string): void => {
    for (const segments of wrap(sentence, Math.min(width, 1100) - 44, CAPTION_SIZE)) {
      addSegments(parent, segments, { class: className, x: 37, y: (y += CAPTION_LINE) });
    }
    y += 5;
  };
  for (const { severity, kind, message } of shown.slice(0, MOST_CAPTIONS)) {
    addGlyph(add(parent, 'g', { class: `it-legend it-${severity}` }), severity, 21, y + 14.5);
    paragraph(`\`${kind}\` · ${message}`, 'it-caption');
  }
  if (more > 0) paragraph(`And ${more} more.`, 'it-caption it-quiet');
  for (const notice of story.notices) paragraph(notice, 'it-caption it-quiet');
  return y;
}

/** A self-contained picture of one story. The same story gives the same bytes. */
export function exportSvg(story: Story, findings: Finding[], document: Document): string {
  const layout = layoutOf(story, findings);
  const inner = Math.ceil(layout.gutter + layout.width);
  const svg = createSvg(document);
  add(svg, 'title').text(printable(`Timeline of ${story.title}`));
  add(svg, 'desc').text(printable(describe(story, findings)));
  add(svg, 'style').text(css);
  const card = add(svg, 'rect', { class: 'it-card', x: 0.5, y: 0.5, rx: 10 });

  let y = PADDING;
  const section = (): SvgNode => add(svg, 'g', { transform: `translate(${PADDING},${y})` });
  addText(section(), fitCode(story.title, inner - 28, 15), { class: 'it-title', x: 14, y: 16 });
  y += 24;
  drawTimeline(section(), layout);
  y += Math.ceil(layout.height);
  y += drawLegend(section(), layout, inner);
  y += drawCaptions(section(), layout, inner);

  const [width, height] = [inner + 2 * PADDING, y + PADDING - 4];
  card.attr('width', width - 1).attr('height', height - 1);
  svg.attr('width', width).attr('height', height).attr('viewBox', `0 0 ${width} ${height}`);
  const markup = serialize(svg.attr('role', 'img').attr('xmlns', null).node()!);
  return markup.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
}

import type { Finding } from '../../tracer/analysis/finding.ts';
import { findingsOf } from '../../tracer/story/focus.ts';
import { stepsOfMember } from '../../tracer/story/members.ts';
import { viewOf, type Opening } from '../../tracer/story/opening.ts';
import { overviewOf } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import { describe, describeOverview } from '../../tracer/report/embed-data/describe.ts';
import { add, addSegments, addText, type SvgNode } from '../timeline/draw/canvas.ts';
import { createSvg, drawTimeline } from '../timeline/draw/draw.ts';
import { addGlyph } from '../timeline/draw/glyphs.ts';
import { drawLegend } from '../timeline/draw/legend.ts';
import { pictureCss, tonesCss } from '../timeline/draw/picture-css.ts';
import { findingsAround, fittingPlan, LAPTOP } from '../timeline/layout/fitting.ts';
import { gutterOf } from '../timeline/layout/gutter.ts';
import { layoutPlan } from '../timeline/layout/layout.ts';
import type { Layout } from '../timeline/layout/types.ts';
import { fitCode, printable, wrap } from '../timeline/text.ts';
import { darkColours, fonts, lightColours } from '../timeline/theme.ts';
import { overviewPictureCss } from '../overview/css.ts';
import { drawWholeOverview, OVERVIEW_WIDTH } from './overview-picture.ts';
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

/** Nobody can click a picture, so it is about each finding that has a caption, unless one is chosen. */
function findingsFor(story: Story, { finding, member }: Opening): number[] {
  if (member !== undefined) return findingsAround(story, finding, member);
  const all = findingsOf(story);
  return finding !== undefined && all.includes(finding) ? [finding] : all.slice(0, MOST_CAPTIONS);
}

function layoutOf(story: Story, findings: Finding[], about: number[], kept: number[]): Layout {
  const height = LAPTOP.height + Math.max(0, about.length - 1) * CALLOUT_ROW;
  const plan = fittingPlan(story, findings, about, { ...LAPTOP, height }, kept);
  const gutter = gutterOf(plan);
  const room = Math.max(NARROWEST, Math.min(gutter + plan.columns.width, WIDEST));
  return layoutPlan(plan, {
    room,
    zoom: Math.min(LARGEST_STRETCH, (room - gutter) / plan.columns.width),
  });
}

/** The findings and notices in words. Returns their height. */
function drawCaptions(parent: SvgNode, story: Story, shown: Finding[], width: number): number {
  const more = findingsOf(story).length - shown.length;
  let y = 0;
  const paragraph = (sentence: string, className: string): void => {
    for (const segments of wrap(sentence, Math.min(width, 1100) - 44, CAPTION_SIZE)) {
      addSegments(parent, segments, { class: className, x: 37, y: (y += CAPTION_LINE) });
    }
    y += 5;
  };
  for (const { severity, kind, message } of shown) {
    addGlyph(add(parent, 'g', { class: `it-legend it-${severity}` }), severity, 21, y + 14.5);
    paragraph(`\`${kind}\` · ${message}`, 'it-caption');
  }
  for (const sentence of story.answer ?? []) paragraph(sentence, 'it-caption');
  if (more > 0) paragraph(`And ${more} more.`, 'it-caption it-quiet');
  for (const notice of story.notices) paragraph(notice, 'it-caption it-quiet');
  return y;
}

/** What stands between a picture's title and its captions. */
interface Figure {
  title: string;
  description: string;
  css: string;
  width: number;
  /** Each draws from the top left of its parent, and returns its height. */
  parts: ((parent: SvgNode) => number)[];
}

function timelineFigure(layout: Layout, whole: Story): Figure {
  const width = Math.ceil(layout.gutter + layout.width);
  const drawPicture = (parent: SvgNode): number => {
    drawTimeline(parent, layout);
    return Math.ceil(layout.height);
  };
  return {
    title: `Timeline of ${whole.title}`,
    description: describe(whole, layout.findings),
    css,
    width,
    parts: [drawPicture, (parent) => drawLegend(parent, layout, width)],
  };
}

function overviewFigure(story: Story, findings: Finding[]): Figure {
  const overview = overviewOf(story);
  return {
    title: `Overview of ${story.title}`,
    description: describeOverview(overview, findings),
    css: css + overviewPictureCss,
    width: OVERVIEW_WIDTH,
    parts: [(parent) => drawWholeOverview(parent, overview, findings)],
  };
}

/** A self-contained picture of one story. The same story gives the same bytes. */
export function exportSvg(
  story: Story,
  findings: Finding[],
  document: Document,
  opening: Opening = {},
): string {
  const about = findingsFor(story, opening);
  const kept = stepsOfMember(story, opening.member);
  const figure =
    viewOf(story, opening) === 'overview'
      ? overviewFigure(story, findings)
      : timelineFigure(layoutOf(story, findings, about, kept), story);
  const inner = figure.width;
  const svg = createSvg(document);
  add(svg, 'title').text(printable(figure.title));
  add(svg, 'desc').text(printable(figure.description));
  add(svg, 'style').text(figure.css);
  const card = add(svg, 'rect', { class: 'it-card', x: 0.5, y: 0.5, rx: 10 });

  let y = PADDING;
  const section = (): SvgNode => add(svg, 'g', { transform: `translate(${PADDING},${y})` });
  addText(section(), fitCode(story.title, inner - 28, 15), { class: 'it-title', x: 14, y: 16 });
  y += 24;
  for (const draw of figure.parts) y += draw(section());
  y += drawCaptions(
    section(),
    story,
    about.flatMap((index) => findings[index] ?? []),
    inner,
  );

  const [width, height] = [inner + 2 * PADDING, y + PADDING - 4];
  card.attr('width', width - 1).attr('height', height - 1);
  svg.attr('width', width).attr('height', height).attr('viewBox', `0 0 ${width} ${height}`);
  const markup = serialize(svg.attr('role', 'img').attr('xmlns', null).node()!);
  return markup.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
}

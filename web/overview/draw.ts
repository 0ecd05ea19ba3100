import type { Finding } from '../../tracer/analysis/finding.ts';
import { plain } from '../../tracer/report/embed-data/describe.ts';
import type { Story } from '../../tracer/story/story.ts';
import { add, addText, addTip, path, type SvgNode } from '../timeline/draw/canvas.ts';
import { addDownOrUpArrow } from '../timeline/draw/glyphs.ts';
import { codeWidth, fitCode, proseWidth } from '../timeline/text.ts';
import {
  classNumber,
  HEAD,
  hueOfClass,
  LINE,
  MARGIN,
  type Card,
  type OverviewLayout,
  type PlacedWord,
} from './layout.ts';
import { SIGN_WIDTH, TAG_SIZE, WORD_PADDING, WORD_SIZE } from './words.ts';

const NAME_SIZE = 12.5;

export function drawNumber(
  parent: SvgNode,
  story: Story,
  lane: number | undefined,
  x: number,
  y: number,
): void {
  const group = add(parent, 'g', { class: `it-number it-hue${hueOfClass(story, lane)}` });
  add(group, 'rect', { x, y: y - 7.5, width: 15, height: 15, rx: 4 });
  addText(group, classNumber(lane), { x: x + 7.5, y: y + 3.6 });
}

function drawWord(parent: SvgNode, word: PlacedWord, classes: string): SvgNode {
  const { kind, x, y, width, text, tag, call, joins } = word;
  const group = add(parent, 'g', { class: `it-word it-word-${kind} ${classes}`.trim() });
  const box = { x, y: y + 1, width, height: LINE - 2, rx: 4 };
  // The overlap hides the rounded corners between the words of one call.
  if (call && word.deed) {
    const overlap = joins ? 8 : 0;
    const band = { ...box, x: x - overlap, width: width + overlap };
    add(parent, 'rect', {
      class: `it-word-band ${classes}${call.virtual ? ' it-in-virtual' : ''}`,
      ...band,
    }).lower();
  }
  add(
    group,
    'rect',
    kind === 'overrides' ? { ...box, x: x + 1, y: y + 2, width: width - 2, height: LINE - 4 } : box,
  );
  let left = x + WORD_PADDING;
  if (kind === 'unset') add(group, 'circle', { cx: left + 4, cy: y + LINE / 2, r: 3.2 });
  if (kind === 'virtual') addDownOrUpArrow(group, left + 4, y + 4.5, y + LINE - 4.5, 3);
  if (kind === 'unset' || kind === 'virtual') left += SIGN_WIDTH;
  addText(group, text, { x: left, y: y + 13.5 });
  if (tag)
    addText(group, tag, {
      class: 'it-word-tag',
      x: left + codeWidth(text, WORD_SIZE) + 3,
      y: y + 13.5,
    });
  return group;
}

function drawCard(parent: SvgNode, story: Story, findings: Finding[], card: Card): void {
  const { x, y, width, height, turn, note, origin } = card;
  const hue = `it-hue${hueOfClass(story, turn.lane)}`;
  const group = add(parent, 'g', { class: `it-turn ${hue}` });
  add(group, 'rect', { class: 'it-turn-card', x, y, width, height, rx: 5 });
  const head = add(group, 'g', { 'data-step': turn.step });
  add(head, 'rect', { class: 'it-hit', x, y, width, height: HEAD });
  add(group, 'rect', { class: 'it-stripe', x, y, width: 3, height });
  drawNumber(head, story, turn.lane, x + 10, y + HEAD / 2);
  const noteWidth = proseWidth(note, 11);
  const name = fitCode(story.lanes[turn.lane]!.name, width - 52 - noteWidth, NAME_SIZE);
  const nameEnd = x + 31 + codeWidth(name, NAME_SIZE) + 8;
  addText(head, name, { class: 'it-turn-name', x: x + 31, y: y + 16.3 });
  if (note) addText(head, note, { class: 'it-note', x: nameEnd, y: y + 16.3 });
  if (nameEnd + noteWidth + proseWidth(origin, TAG_SIZE) + 20 < x + width)
    addText(head, origin, { class: 'it-turn-origin', x: x + width - 8, y: y + 16 });
  for (const label of card.labels)
    addText(group, label.text, { class: 'it-word-tag', x: label.x, y: label.y + 13.5 });

  const words = add(group, 'g');
  for (const word of card.words) {
    const { call, deed, step } = word;
    const severity = findings[deed?.member?.finding ?? -1]?.severity;
    const classes = [
      call?.virtual && `it-hue${hueOfClass(story, call.lane)}`,
      severity && `it-word-${severity}`,
    ];
    const shape = drawWord(words, word, classes.filter(Boolean).join(' '));
    shape.attr('data-step', step).attr('data-member', deed?.member?.name ?? null);
    addTip(shape, plain(story.steps[step]!.sentence));
  }
}

export function drawOverview(parent: SvgNode, layout: OverviewLayout, findings: Finding[]): void {
  const { story, cards, rails, legend } = layout;
  const caption = `What each class sets, in order${rails.length > 0 ? ' (dashed: it waits in super)' : ''}`;
  addText(parent, caption, { class: 'it-overview-caption', x: MARGIN, y: 19 });
  for (const { lane, x, top, bottom } of rails) {
    const rail = `it-rail it-hue${hueOfClass(story, lane)}`;
    add(parent, 'path', { class: rail, d: path`M${x},${top}V${bottom}` });
  }
  for (const card of cards) drawCard(parent, story, findings, card);
  const key = add(parent, 'g', { class: 'it-hue5' });
  for (const word of legend) {
    drawWord(key, word, '');
    addText(key, word.meaning, {
      class: 'it-word-tag',
      x: word.x + word.width + 3,
      y: word.y + 13.5,
    });
  }
}

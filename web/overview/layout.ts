/** A card for each turn, from top to bottom. A subclass's rail runs down past its bases while it waits for them. */
import { packageAt } from '../../tracer/story/library.ts';
import type { Overview, Turn } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import type { Box, Point, Size } from '../timeline/layout/types.ts';
import { NEUTRAL_HUE } from '../timeline/theme.ts';
import { partsOf, wordOf, type Detail, type Word, type WordKind } from './words.ts';

export const LINE = 19;
export const HEAD = 24;
export const MARGIN = 10;
const TOP = 30;
const CARD_GAP = 5;
const PART_GUTTER = 46;
const WORD_GAP = 2;
const WIDEST_INDENT = 56;
const SMALLEST_SCALE = 0.9;

export type PlacedWord = Word &
  Point & { /** It goes on from the word before it, in the same call. */ joins: boolean };

export interface Card extends Box {
  turn: Turn;
  /** Such as `before super()` or `sets nothing`. */
  note: string;
  /** The package or the file. */
  origin: string;
  labels: (Point & { text: string })[];
  words: PlacedWord[];
}

export interface OverviewLayout extends Size {
  story: Story;
  cards: Card[];
  rails: { lane: number; x: number; top: number; bottom: number }[];
  legend: (PlacedWord & { meaning: string })[];
  /** Pixels on the screen for each of the layout's. */
  scale: number;
}

/** Unlike the timeline, the overview gives a package's classes colours too: telling them apart is its job. */
export const hueOfClass = ({ lanes }: Story, lane: number | undefined): number =>
  lanes[lane ?? -1]?.kind === 'traced' ? lane! % NEUTRAL_HUE : NEUTRAL_HUE;

/** The table names a class by its number in the chain. */
export const classNumber = (lane: number | undefined): string =>
  lane === undefined ? '?' : String(lane + 1);

function noteOf(story: Story, { lane, step, isBeforeSuper }: Turn, isEmpty: boolean): string {
  if (story.lanes[lane]!.kind === 'untraced') return 'not traced';
  if (step === undefined) return story.outcome === 'returned' ? 'runs no code' : 'not reached';
  if (isBeforeSuper) return 'before super()';
  return isEmpty ? 'sets nothing' : '';
}

/** Sets words in lines from `start`. A call starts a new line unless all of it fits on this one. */
function flow(words: Word[], start: Point, right: number): PlacedWord[] {
  let { x, y } = start;
  return words.map((word, index) => {
    const joins =
      word.deed !== undefined && word.call !== undefined && words[index - 1]?.call === word.call;
    const gap =
      index === 0 || joins ? 0 : word.call || words[index - 1]!.call ? 3 * WORD_GAP : WORD_GAP;
    const next =
      word.call && !word.deed && words[index + 1]?.call === word.call ? words[index + 1]!.width : 0;
    const wraps = x > start.x && x + gap + word.width + next > right;
    [x, y] = wraps ? [start.x, y + LINE] : [x + gap, y];
    const placed = { ...word, x, y, joins: joins && !wraps };
    x += word.width;
    return placed;
  });
}

function placeCard(story: Story, turn: Turn, detail: Detail, box: Omit<Box, 'height'>): Card {
  const { at } = story.lanes[turn.lane]!;
  const labels: Card['labels'] = [];
  const words: PlacedWord[] = [];
  let y = box.y + HEAD;
  for (const part of partsOf(turn, detail)) {
    labels.push({ text: part.label, x: box.x + 10, y });
    words.push(...flow(part.words, { x: box.x + PART_GUTTER, y }, box.x + box.width - 4));
    y = words.at(-1)!.y + LINE;
  }
  const note = noteOf(story, turn, turn.parts.length === 0);
  const origin = packageAt(at) ?? (at ? `${at.file}:${at.line}` : '');
  return {
    ...box,
    height: y - box.y + (words.length > 0 ? 4 : 0),
    turn,
    note,
    origin,
    labels,
    words,
  };
}

const LEGEND: [kind: WordKind, sample: string, meaning: string][] = [
  ['overrides', 'name', 'overrides'],
  ['overridden', 'name', 'overridden'],
  ['unset', 'name', 'ends unset'],
  ['call', 'f()', 'call'],
  ['virtual', 'f()', 'virtual call'],
];

function placeLegend(cards: Card[], y: number, right: number): OverviewLayout['legend'] {
  const used = new Set(cards.flatMap(({ words }) => words.map(({ kind }) => kind)));
  const entries = LEGEND.filter(([kind]) => used.has(kind));
  const words = entries.map(([kind, sample, meaning]) => ({
    ...wordOf(kind, sample, 0, meaning),
    own: wordOf(kind, sample, 0).width,
  }));
  const spaced = words.map((word) => ({ ...word, width: word.width + 6 }));
  return flow(spaced, { x: MARGIN, y }, right).map((word, index) => ({
    ...word,
    width: words[index]!.own,
    tag: undefined,
    meaning: entries[index]![2],
  }));
}

function place(
  { story, turns }: Overview,
  detail: Detail,
  width: number,
): Omit<OverviewLayout, 'scale'> {
  const lanes = [...new Set(turns.map(({ lane }) => lane))].sort((a, b) => b - a);
  const pitch = Math.min(9, WIDEST_INDENT / lanes.length);
  const xOf = (lane: number): number => MARGIN + lanes.indexOf(lane) * pitch;
  let y = TOP;
  const cards = turns.map((turn) => {
    const x = xOf(turn.lane);
    const card = placeCard(story, turn, detail, { x, y, width: width - MARGIN - x });
    y += card.height + CARD_GAP;
    return card;
  });
  const rails = lanes.flatMap((lane) => {
    // A class starts once its subclasses have called `super()`, and waits until its last turn.
    const first = cards.find(({ turn }) => turn.lane <= lane)!;
    const last = cards.findLast(({ turn }) => turn.lane === lane)!;
    return first === last ? [] : { lane, x: xOf(lane) + 1.5, top: first.y, bottom: last.y };
  });
  const legend = placeLegend(cards, y + 1, width - MARGIN);
  const height = (legend.length > 0 ? legend.at(-1)!.y + LINE : y) + 4;
  return { story, width, height, cards, rails, legend };
}

/** From the fullest picture to the barest. */
const CHOICES: [Detail, scale: number][] = [
  [{ idleCalls: true, objects: true, most: Infinity }, 1],
  [{ idleCalls: false, objects: true, most: Infinity }, 1],
  [{ idleCalls: false, objects: true, most: Infinity }, 0.95],
  [{ idleCalls: false, objects: true, most: Infinity }, SMALLEST_SCALE],
  [{ idleCalls: false, objects: false, most: Infinity }, 1],
  ...[Infinity, 80, 60, 45, 32, 24, 16, 10, 6].map((most): [Detail, number] => [
    { idleCalls: false, objects: false, most },
    SMALLEST_SCALE,
  ]),
];

/** The fullest picture that fits the room, or else the barest. */
export function layoutOverview(overview: Overview, room: Size): OverviewLayout {
  let layout: OverviewLayout | undefined;
  for (const [detail, scale] of CHOICES) {
    layout = { ...place(overview, detail, room.width / scale), scale };
    if (layout.height * scale <= room.height) break;
  }
  return layout!;
}

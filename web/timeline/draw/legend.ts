import { NOTE_SIZE } from '../layout/metrics.ts';
import type { Layout } from '../layout/types.ts';
import { proseWidth } from '../text.ts';
import { add, addText, type SvgNode } from './canvas.ts';
import { addDownOrUpArrow, addGlyph, addStretch, type Glyph } from './glyphs.ts';

const LINE = 20;
const INDENT = 14;

interface Entry {
  text: string;
  /** Of the sample. */
  width: number;
  draw(parent: SvgNode, x: number, y: number): void;
}

const stateEntry = (state: 'absent' | 'unset' | 'set', text: string): Entry => ({
  text,
  width: 24,
  draw(parent, x, y) {
    addStretch(parent, state, [x + 2, x + 24], y);
    if (state !== 'absent') addGlyph(parent, state, x + 5, y);
  },
});

const glyphEntry = (glyph: Glyph, text: string, rise = 0): Entry => ({
  text,
  width: 16,
  draw: (parent, x, y) =>
    addGlyph(add(parent, 'g', { class: `it-${glyph}` }), glyph, x + 7, y - rise),
});

const virtualEntry: Entry = {
  text: 'virtual call',
  width: 12,
  draw: (parent, x, y) =>
    addDownOrUpArrow(add(parent, 'g', { class: 'it-jump-virtual' }), x + 6, y - 7, y + 7, 4.5),
};

/** Only what the picture uses. */
function entriesOf({ lifelines, events, marks, observations, jumps }: Layout): Entry[] {
  const states = new Set(lifelines.flatMap((row) => row.stretches.map(({ state }) => state)));
  const kinds = new Set([
    ...events.flatMap(({ kind, label }) => (label ? [] : kind)),
    ...marks.map((mark) => mark.severity),
  ]);
  const marked = new Set(marks.map(({ step }) => step));
  const hasReads = lifelines.some(({ reads }) => reads.some(({ step }) => !marked.has(step)));
  return [
    states.has('absent') && stateEntry('absent', 'absent'),
    states.has('unset') && stateEntry('unset', 'undefined'),
    states.has('set') && stateEntry('set', 'set'),
    lifelines.some(({ missed }) => missed) && glyphEntry('missed', 'would be set'),
    hasReads && glyphEntry('read', 'read'),
    jumps.some(({ virtual }) => virtual) && virtualEntry,
    kinds.has('other') && glyphEntry('other', 'other step'),
    kinds.has('escape') && glyphEntry('escape', '“this” handed out', 3),
    kinds.has('throw') && glyphEntry('throw', 'throw', 4),
    kinds.has('error') && glyphEntry('error', 'error'),
    kinds.has('warning') && glyphEntry('warning', 'warning', -1),
    observations.length > 0 && glyphEntry('observation', 'observation, without effect'),
  ].filter((entry) => entry !== false);
}

/** Draws the legend from the top left of `parent`, and returns its height. */
export function drawLegend(parent: SvgNode, layout: Layout, width: number): number {
  const entries = entriesOf(layout);
  if (entries.length === 0) return 0;
  const group = add(parent, 'g', { class: 'it-legend it-hue5' });
  let [x, y] = [INDENT, LINE / 2 + 2];
  for (const entry of entries) {
    const entryWidth = entry.width + 7 + proseWidth(entry.text, NOTE_SIZE);
    if (x > INDENT && x + entryWidth > width - 6) [x, y] = [INDENT, y + LINE];
    entry.draw(group, x, y);
    addText(group, entry.text, { class: 'it-note', x: x + entry.width + 7, y: y + 4 });
    x += entryWidth + 16;
  }
  return y + LINE / 2 + 2;
}

import type { Location, Severity } from '../../../tracer/analysis/finding.ts';
import { el } from '../dom.ts';
import { icon } from '../icons.ts';
import type { SourceLine } from './source-text.ts';

/** A longer line, as in minified code, is shown only around the place of interest. */
const MAX_LINE_LENGTH = 400;

/** A remark at the end of a line, with the code that it is about underlined. */
export interface SourceNote {
  at: Location;
  tone: Severity | 'info';
  text: string;
}

export interface LineState {
  current?: Location;
  notes: SourceNote[];
  /** Whether a step lies on this line. */
  ran: boolean;
}

interface Range {
  from: number;
  to: number;
  className: string;
}

/** A place that covers several lines, such as a method, is marked on its first. */
function rangeOf(at: Location, line: SourceLine, className: string): Range {
  const to = at.endLine === at.line ? at.endColumn - 1 : line.text.length;
  return { from: at.column - 1, to, className };
}

/** Cuts the text wherever a range starts or ends. Each piece knows its column, for clicks. */
function pieces(line: SourceLine, marks: Range[], from: number, to: number): HTMLElement[] {
  const tokens = line.tokens.filter((token) => token.to > from && token.from < to);
  const edges = [...tokens, ...marks].flatMap((range) => [range.from, range.to]);
  const cuts = [...new Set([from, to, ...edges.filter((edge) => edge > from && edge < to)])];
  cuts.sort((a, b) => a - b);
  let next = 0;
  return cuts.slice(0, -1).map((start, index) => {
    while (tokens[next] && tokens[next]!.to <= start) next++;
    const covering = [...tokens.slice(next, next + 1), ...marks].filter(
      (range) => range.from <= start && start < range.to,
    );
    const piece = document.createElement('span');
    piece.className = covering.map((range) => range.className).join(' ');
    piece.dataset.column = String(start + 1);
    piece.textContent = line.text.slice(start, cuts[index + 1]);
    return piece;
  });
}

/** Whether a line is one of the later lines of a place. */
export const isWithin = (at: Location | undefined, line: number): boolean =>
  at !== undefined && line > at.line && line <= at.endLine;

const drawNote = ({ tone, text }: SourceNote): HTMLElement =>
  el('span', { class: `source-note ${tone}`, title: text }, icon(tone), el('span', {}, text));

export function drawLine(number: number, line: SourceLine, state: LineState): HTMLElement {
  const { current, notes, ran } = state;
  const isCurrent = current?.line === number;
  const marks = notes.map((note) => rangeOf(note.at, line, `noted ${note.tone}`));
  if (isCurrent) marks.push(rangeOf(current, line, 'source-focus'));

  const wanted = (marks.at(-1)?.from ?? 0) - MAX_LINE_LENGTH / 2;
  const from = Math.max(0, Math.min(wanted, line.text.length - MAX_LINE_LENGTH));
  const to = Math.min(line.text.length, from + MAX_LINE_LENGTH);
  const within = isWithin(current, number);
  const text = el(
    'span',
    { class: 'source-text' },
    el('code', {}, from > 0 && '… ', pieces(line, marks, from, to), to < line.text.length && ' …'),
    notes.map(drawNote),
  );
  // The rest of a wrapped line hangs to the right of its start.
  text.style.setProperty(
    '--indent',
    String(/^\s*/.exec(line.text)![0].replaceAll('\t', '  ').length),
  );

  return el(
    'div',
    {
      class: ['source-line', ran && 'ran', within && 'within'].filter(Boolean).join(' '),
      'data-line': number,
      'aria-current': isCurrent ? 'step' : undefined,
    },
    el('span', { class: 'source-number', 'aria-hidden': true }, String(number)),
    text,
  );
}

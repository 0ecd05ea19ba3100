import type { Location } from '../analysis/finding.ts';
import { linesOf } from '../trace/source-text.ts';
import type { Trace } from '../trace/format.ts';
import { printable } from '../trace/printable.ts';
import type { Paint, Style } from './style.ts';
import { charactersOf, widthOf } from './width.ts';

export interface Pointer {
  at: Location;
  underline: '^' | '-';
  label: string;
  paint: Paint;
  /** How many lines to show above and below. */
  context: number;
}

const TAB = '    ';
const CUT = '…';

const display = (text: string): string => printable(text).replaceAll('\t', TAB);

/** As many whole characters as fit into `room` columns, from the start or from the end. */
function fit(text: string, room: number, keep: 'start' | 'end'): string {
  // A minified line can be megabytes long, so only what might show is looked at.
  const near = keep === 'start' ? text.slice(0, room * 8) : text.slice(-room * 8);
  const shown = display(near);
  if (near.length === text.length && widthOf(shown) <= room) return shown;
  const characters = charactersOf(shown);
  if (keep === 'end') characters.reverse();
  let left = room - CUT.length;
  const kept = characters.filter((character) => (left -= widthOf(character)) >= 0);
  return keep === 'start' ? kept.join('') + CUT : CUT + kept.reverse().join('');
}

/** The line with its marked part in view, and the columns where that part starts and that it takes. */
function focus(
  line: string,
  at: Location,
  room: number,
): { text: string; start: number; length: number } {
  const from = Math.min(Math.max(at.column - 1, 0), line.length);
  const to = at.endLine > at.line ? line.trimEnd().length : at.endColumn - 1;
  const [head, middle, tail] = [
    line.slice(0, from),
    line.slice(from, to),
    line.slice(Math.max(from, to)),
  ];
  const fits = line.length <= room * 8 && widthOf(display(line)) <= room;
  const third = Math.floor(room / 3);
  const before = fit(head, fits ? room : third, 'end');
  const marked = fit(middle, fits ? room : room - widthOf(before) - 2, 'start');
  const rest = Math.max(1, room - widthOf(before) - widthOf(marked));
  const text = before + marked + fit(tail, rest, 'start');
  return { text, start: widthOf(before), length: Math.max(1, widthOf(marked)) };
}

/** The underline, with its label beside it or, if there is no room, below it. */
function underlineRows(
  { underline, label, paint }: Pointer,
  start: number,
  length: number,
  room: number,
): string[] {
  const mark = ' '.repeat(start) + paint(underline.repeat(length));
  if (!label) return [mark];
  if (start + length + 1 + widthOf(label) <= room) return [`${mark} ${paint(label)}`];
  return [mark, ' '.repeat(Math.max(0, Math.min(start, room - widthOf(label)))) + paint(label)];
}

/** Draws excerpts of a trace's sources. */
export class CodeFrames {
  readonly #files = new Map<string, Trace['files']>();

  constructor(
    trace: Trace,
    readonly style: Style,
  ) {
    for (const file of trace.files) {
      this.#files.set(file.path, [...(this.#files.get(file.path) ?? []), file]);
    }
  }

  /** The lines of a file, unless the trace lacks its text or has several texts for the path. */
  linesAt(at: Location): string[] | undefined {
    const [file, ...others] = this.#files.get(at.file)?.filter(({ text }) => text) ?? [];
    const lines = file && linesOf(file);
    const line = lines?.[at.line - 1];
    const agreed = others.every((other) => linesOf(other)[at.line - 1] === line);
    return line !== undefined && agreed ? lines : undefined;
  }

  /**
   * Draws places in one file as one excerpt. `gutter` is the width of the line numbers. Without the
   * source, there are only the labels.
   */
  draw(pointers: Pointer[], gutter: number): string[] {
    const { blue, dim } = this.style.colors;
    const margin = (number: number | '' = ''): string =>
      blue(`${String(number).padStart(gutter)} │`);
    const lines = pointers.every(({ at }) => this.linesAt(at)) && this.linesAt(pointers[0]!.at);
    if (!lines)
      return pointers.flatMap(({ label, paint }) => (label ? [`${margin()} ${paint(label)}`] : []));
    const room = this.style.width - gutter - 3;
    const first = Math.min(...pointers.map(({ at, context }) => at.line - context));
    const last = Math.max(...pointers.map(({ at, context }) => at.line + context));
    const drawn: string[] = [];
    for (let number = first; number <= last; number++) {
      const line = lines[number - 1] ?? '';
      const here = pointers.filter(({ at }) => at.line === number);
      if (here.length === 0 && (line.trim() || (number > first && number < last))) {
        drawn.push(`${margin(number)} ${dim(fit(line.trimEnd(), room, 'start'))}`.trimEnd());
      }
      let shown: string | undefined;
      for (const pointer of here) {
        const { text, start, length } = focus(line, pointer.at, room);
        // Two places on a long line can each need their own window onto it.
        if (text !== shown) drawn.push(`${margin(number)} ${(shown = text)}`.trimEnd());
        drawn.push(
          ...underlineRows(pointer, start, length, room).map((row) => `${margin()} ${row}`),
        );
      }
    }
    return drawn;
  }
}

import picocolors from 'picocolors';
import type { Location, Severity } from '../analysis/finding.ts';
import { printable } from '../trace/printable.ts';
import { widthOf } from './width.ts';

export interface StyleOptions {
  color: boolean;
  /** The terminal's columns. Without it, sentences are not wrapped. */
  width?: number;
}

export type Paint = (text: string) => string;

/** Longer lines are hard to read however wide the terminal is. */
const WIDEST = 100;
const NARROWEST = 40;

/** Users' text, made safe for one line of a terminal. */
export const oneLine = (text: string): string =>
  printable(text.replace(/\r?\n/g, '\\n')).replace(/[\t\u2028\u2029]/g, ' ');

export const formatPlace = ({ file, line, column }: Location): string =>
  `${oneLine(file)}:${line}:${column}`;

/** How one report looks. */
export class Style {
  readonly colors: ReturnType<typeof picocolors.createColors>;
  readonly width: number;
  readonly #wraps: boolean;

  constructor({ color, width }: StyleOptions) {
    this.colors = picocolors.createColors(color);
    this.width = Math.max(NARROWEST, Math.min(width ?? WIDEST, WIDEST));
    this.#wraps = width !== undefined;
  }

  severity(severity: Severity): Paint {
    const { bold, red, yellow } = this.colors;
    return (text) => bold((severity === 'error' ? red : yellow)(text));
  }

  /** Colours the code in a sentence. */
  prose(text: string): string {
    return oneLine(text).replace(/`[^`]*`/g, (code) => this.colors.cyan(code));
  }

  /** A sentence after a heading, with its further lines indented. Code is never broken. */
  paragraph(
    heading: string,
    text: string,
    indent = widthOf(heading),
    paint: Paint = String,
  ): string[] {
    if (!this.#wraps) return [heading + paint(this.prose(text))];
    const lines = [''];
    let room = this.width - widthOf(heading);
    for (const word of oneLine(text).match(/(?:`[^`]*`|[^ ])+/g) ?? []) {
      const line = lines.at(-1)!;
      if (line && widthOf(line) + 1 + widthOf(word) > room) {
        lines.push(word);
        room = this.width - indent;
      } else lines[lines.length - 1] = line ? `${line} ${word}` : word;
    }
    return lines.map(
      (line, index) => (index ? ' '.repeat(indent) : heading) + paint(this.prose(line)),
    );
  }
}

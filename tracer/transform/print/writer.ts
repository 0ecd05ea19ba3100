/** Collects the output and its source map, from new text and from pieces of the original. */
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type ts from 'typescript';

const SPACE = 0;
const WORD = 1;
const PUNCTUATION = 2;
const LINE_BREAK = 3;

const ASCII_CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[\w$\\]/.test(character)) return WORD;
  return /[\r\n]/.test(character) ? LINE_BREAK : /\s/.test(character) ? SPACE : PUNCTUATION;
});

function classOf(code: number): number {
  if (code < 128) return ASCII_CLASSES[code]!;
  return code === 0x2028 || code === 0x2029 ? LINE_BREAK : WORD;
}

const LINE_BREAKS = /\r\n?|[\n\u2028\u2029]/;

export class Writer {
  readonly #source: string;
  readonly #lineStarts: readonly number[];
  readonly #lines: SourceMapSegment[][] = [];
  #segments: SourceMapSegment[] = [];
  #code = '';
  /** Where the output's last line starts. */
  #lineStart = 0;
  #endsInWord = false;
  /** The original's line that was looked up last. The next is seldom far from it. */
  #sourceLine = 0;

  constructor(file: ts.SourceFile) {
    this.#source = file.text;
    this.#lineStarts = file.getLineStarts();
    this.#lines.push(this.#segments);
  }

  /** New text that starts or ends with a word, and holds no line break. */
  word(text: string): void {
    if (this.#endsInWord) this.#code += ' ';
    this.#code += text;
    this.#endsInWord = true;
  }

  /** New text that neither starts nor ends with a word, and holds no line break. */
  write(text: string): void {
    this.#code += text;
    this.#endsInWord = false;
  }

  /** Any new text. */
  lines(text: string): void {
    for (const [index, line] of text.split(LINE_BREAKS).entries()) {
      if (index > 0) this.newLine();
      if (line) this.word(line);
    }
  }

  newLine(): void {
    this.write('\n');
    this.#startLine(this.#code.length);
  }

  /** Says that what is written next stands for the original at `position`. */
  mark(position: number): void {
    if (this.#endsInWord) this.write(' ');
    const line = this.#lineOf(position);
    this.#map(this.#code.length - this.#lineStart, line, position - this.#lineStarts[line]!);
  }

  /** Copies code, and maps every word and punctuation mark: an engine may point at any of them. */
  copy(from: number, to: number): void {
    if (from >= to) return;
    const source = this.#source;
    const shift = this.#append(from, to);
    let line = this.#lineOf(from);
    let previous = SPACE;
    for (let position = from; position < to; position++) {
      const current = classOf(source.charCodeAt(position));
      if (current === LINE_BREAK) {
        if (this.#lineStarts[line + 1] === position + 1) {
          line++;
          this.#startLine(position + 1 + shift);
        }
      } else if (current === PUNCTUATION || (current === WORD && previous !== WORD)) {
        this.#map(position + shift - this.#lineStart, line, position - this.#lineStarts[line]!);
      }
      previous = current;
    }
  }

  /** Copies white space and comments, which need no mappings. */
  copyTrivia(from: number, to: number): void {
    if (from >= to) return;
    const shift = this.#append(from, to);
    const starts = this.#lineStarts;
    for (let line = this.#lineOf(from) + 1; line < starts.length && starts[line]! <= to; line++)
      this.#startLine(starts[line]! + shift);
  }

  result(): { code: string; mappings: string } {
    return { code: this.#code, mappings: encode(this.#lines) };
  }

  /** Returns how much later the piece stands in the output than in the original. */
  #append(from: number, to: number): number {
    const source = this.#source;
    if (this.#endsInWord && classOf(source.charCodeAt(from)) === WORD) this.#code += ' ';
    const shift = this.#code.length - from;
    this.#code += source.slice(from, to);
    this.#endsInWord = classOf(source.charCodeAt(to - 1)) === WORD;
    return shift;
  }

  #startLine(offset: number): void {
    this.#lineStart = offset;
    this.#lines.push((this.#segments = []));
  }

  #map(column: number, sourceLine: number, sourceColumn: number): void {
    const segments = this.#segments;
    if (segments.length > 0 && segments[segments.length - 1]![0] === column) segments.pop();
    segments.push([column, 0, sourceLine, sourceColumn]);
  }

  #lineOf(position: number): number {
    const starts = this.#lineStarts;
    let line = this.#sourceLine;
    while (starts[line]! > position) line--;
    while (line + 1 < starts.length && starts[line + 1]! <= position) line++;
    return (this.#sourceLine = line);
  }
}

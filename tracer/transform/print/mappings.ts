/** Writes a source map's mappings as it goes, since a list of segments takes many times the memory. */
import { lineStartsOf } from '../../trace/lines.ts';
import { AsciiWriter } from './ascii-writer.ts';

/**
 * All that a map needs besides the source, and quick to store. For each splice, in order: where it
 * starts and ends in the source, the length of its code, and the offset that its code maps to.
 */
export type PackedSplices = Int32Array;
export const NUMBERS_PER_SPLICE = 4;

const DIGITS = Uint8Array.from(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
  (digit) => digit.charCodeAt(0),
);
const COMMA = 44;
const SEMICOLON = 59;

/** A comma and four numbers of 32 bits. */
const LONGEST_SEGMENT = 29;

/** Returns the position after it. */
function writeNumber(bytes: Uint8Array, at: number, value: number): number {
  let rest = value < 0 ? (-value << 1) | 1 : value << 1;
  for (; rest > 31; rest >>>= 5) bytes[at++] = DIGITS[(rest & 31) | 32]!;
  bytes[at] = DIGITS[rest]!;
  return at + 1;
}

class MappingsWriter {
  readonly #out = new AsciiWriter();
  #startsLine = true;
  #column = 0;
  #sourceLine = 0;
  #sourceColumn = 0;

  newLine(): void {
    this.#out.byte(SEMICOLON);
    this.#startsLine = true;
    this.#column = 0;
  }

  add(column: number, sourceLine: number, sourceColumn: number): void {
    const out = this.#out;
    const bytes = out.reserve(LONGEST_SEGMENT);
    let at = out.length;
    if (!this.#startsLine) bytes[at++] = COMMA;
    at = writeNumber(bytes, at, column - this.#column);
    // The index of the only source.
    bytes[at++] = DIGITS[0]!;
    at = writeNumber(bytes, at, sourceLine - this.#sourceLine);
    out.length = writeNumber(bytes, at, sourceColumn - this.#sourceColumn);
    this.#startsLine = false;
    this.#column = column;
    this.#sourceLine = sourceLine;
    this.#sourceColumn = sourceColumn;
  }

  take(): string {
    return this.#out.take();
  }
}

const SPACE = 0;
const WORD = 1;
const PUNCTUATION = 2;
const ASCII_CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[\w$\\]/.test(character) ? WORD : /\s/.test(character) ? SPACE : PUNCTUATION;
});

const classOfOther = (code: number): number => (code === 0x2028 || code === 0x2029 ? SPACE : WORD);

/**
 * Maps each word and mark of a piece of one line, which `shift` has moved to the right.
 * `lineStart` is an offset like `start` and `end`.
 */
function mapTokens(
  writer: MappingsWriter,
  source: string,
  start: number,
  end: number,
  line: number,
  lineStart: number,
  shift: number,
): void {
  for (let at = start, previous = SPACE; at < end; at++) {
    const code = source.charCodeAt(at);
    const current = code < 128 ? ASCII_CLASSES[code]! : classOfOther(code);
    if (current === PUNCTUATION || (current === WORD && previous !== WORD))
      writer.add(at - lineStart + shift, line, at - lineStart);
    previous = current;
  }
}

/**
 * Maps every word and punctuation mark, since an engine may point at any of them.
 * `addedLine` is where a line was put in above the code.
 */
export function mappingsOf(source: string, splices: PackedSplices, addedLine?: number): string {
  const lineStarts = lineStartsOf(source);
  const writer = new MappingsWriter();
  let line = 0;
  /** How much longer the line is so far. */
  let shift = 0;
  let position = 0;
  const copyTo = (end: number): void => {
    while (position < end) {
      const lineEnd = line + 1 < lineStarts.length ? lineStarts[line + 1]! : source.length + 1;
      const stop = Math.min(end, lineEnd);
      mapTokens(writer, source, position, stop, line, lineStarts[line]!, shift);
      position = stop;
      if (stop < lineEnd) return;
      writer.newLine();
      shift = 0;
      if (++line === addedLine) writer.newLine();
    }
  };
  if (addedLine === 0) writer.newLine();
  for (let at = 0; at < splices.length; at += NUMBERS_PER_SPLICE) {
    copyTo(splices[at]!);
    const end = splices[at + 1]!;
    const length = splices[at + 2]!;
    const anchor = splices[at + 3]!;
    let anchorLine = line;
    while (lineStarts[anchorLine]! > anchor) anchorLine--;
    while (anchorLine + 1 < lineStarts.length && lineStarts[anchorLine + 1]! <= anchor)
      anchorLine++;
    const column = position - lineStarts[line]! + shift;
    if (length > 0) writer.add(column, anchorLine, anchor - lineStarts[anchorLine]!);
    shift += length - (end - position);
    position = end;
  }
  copyTo(source.length);
  return writer.take();
}

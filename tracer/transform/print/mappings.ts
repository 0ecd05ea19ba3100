/** Writes a source map's mappings as it goes, since a list of segments takes many times the memory. */
import { AsciiWriter } from './ascii-writer.ts';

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

export class MappingsWriter {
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

/** Writes a source map's mappings as it goes, since a list of segments takes many times the memory. */
import { AsciiWriter } from './ascii-writer.ts';

const DIGITS = Uint8Array.from(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
  (digit) => digit.charCodeAt(0),
);
const COMMA = 44;
const SEMICOLON = 59;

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
    if (!this.#startsLine) this.#out.byte(COMMA);
    this.#number(column - this.#column);
    this.#number(0);
    this.#number(sourceLine - this.#sourceLine);
    this.#number(sourceColumn - this.#sourceColumn);
    this.#startsLine = false;
    this.#column = column;
    this.#sourceLine = sourceLine;
    this.#sourceColumn = sourceColumn;
  }

  take(): string {
    return this.#out.take();
  }

  #number(value: number): void {
    let rest = value < 0 ? (-value << 1) | 1 : value << 1;
    for (; rest > 31; rest >>>= 5) this.#out.byte(DIGITS[(rest & 31) | 32]!);
    this.#out.byte(DIGITS[rest]!);
  }
}

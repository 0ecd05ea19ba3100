/** Writes a source map's mappings as it goes, since a list of segments takes many times the memory. */

const DIGITS = Uint8Array.from(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
  (digit) => digit.charCodeAt(0),
);
const COMMA = 44;
const SEMICOLON = 59;
const LONGEST_SEGMENT = 32;

export class MappingsWriter {
  #bytes = new Uint8Array(1024);
  #length = 0;
  #column = 0;
  #sourceLine = 0;
  #sourceColumn = 0;

  newLine(): void {
    this.#reserve();
    this.#bytes[this.#length++] = SEMICOLON;
    this.#column = 0;
  }

  add(column: number, sourceLine: number, sourceColumn: number): void {
    this.#reserve();
    if (this.#length > 0 && this.#bytes[this.#length - 1] !== SEMICOLON)
      this.#bytes[this.#length++] = COMMA;
    this.#number(column - this.#column);
    this.#number(0);
    this.#number(sourceLine - this.#sourceLine);
    this.#number(sourceColumn - this.#sourceColumn);
    this.#column = column;
    this.#sourceLine = sourceLine;
    this.#sourceColumn = sourceColumn;
  }

  toString(): string {
    return new TextDecoder().decode(this.#bytes.subarray(0, this.#length));
  }

  #reserve(): void {
    if (this.#length + LONGEST_SEGMENT < this.#bytes.length) return;
    const larger = new Uint8Array(this.#bytes.length * 2);
    larger.set(this.#bytes);
    this.#bytes = larger;
  }

  #number(value: number): void {
    let rest = value < 0 ? (-value << 1) | 1 : value << 1;
    for (; rest > 31; rest >>>= 5) this.#bytes[this.#length++] = DIGITS[(rest & 31) | 32]!;
    this.#bytes[this.#length++] = DIGITS[rest]!;
  }
}

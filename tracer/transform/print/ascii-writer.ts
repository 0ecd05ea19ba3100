import { unicodeEscape } from '../../trace/printable.ts';

const decoder = new TextDecoder();
const QUOTE = 34;
const BACKSLASH = 92;
const ZERO = 48;

/** Builds a long ASCII text in place. Adding up strings takes many times the time and the memory. */
export class AsciiWriter {
  #bytes = new Uint8Array(4096);
  #length = 0;

  byte(code: number): void {
    if (this.#length === this.#bytes.length) this.#grow();
    this.#bytes[this.#length++] = code;
  }

  text(ascii: string): void {
    for (let index = 0; index < ascii.length; index++) this.byte(ascii.charCodeAt(index));
  }

  number(value: number): void {
    if (value !== (value | 0) || value < 0) return this.text(JSON.stringify(value));
    if (value > 9) this.number((value / 10) | 0);
    this.byte(ZERO + (value % 10));
  }

  /** As a JSON string. */
  quoted(text: string): void {
    this.byte(QUOTE);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === QUOTE || code === BACKSLASH) this.byte(BACKSLASH);
      if (code >= 32 && code < 127) this.byte(code);
      else this.text(unicodeEscape(text[index]!));
    }
    this.byte(QUOTE);
  }

  /** Gives the text so far, and starts anew. */
  take(): string {
    const text = decoder.decode(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return text;
  }

  #grow(): void {
    const larger = new Uint8Array(this.#bytes.length * 2);
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

import { unicodeEscape } from '../../trace/printable.ts';

const decoder = new TextDecoder();
const QUOTE = 34;
const BACKSLASH = 92;
const ZERO = 48;
const NEEDS_ESCAPE = /[^ -~]|["\\]/g;

const escaped = (character: string): string =>
  character === '"' || character === '\\' ? `\\${character}` : unicodeEscape(character);

/**
 * Builds a long ASCII text in place. Adding up strings takes many times the time and the memory.
 * Its loops make no calls, since much of a run is over before the engine has optimized them.
 */
export class AsciiWriter {
  bytes = new Uint8Array(4096);
  length = 0;

  /** Makes room for `count` more bytes, which the caller may then store itself. */
  reserve(count: number): Uint8Array {
    if (this.length + count <= this.bytes.length) return this.bytes;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    return (this.bytes = larger);
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  text(ascii: string): void {
    const bytes = this.reserve(ascii.length);
    let at = this.length;
    for (let index = 0; index < ascii.length; index++) bytes[at++] = ascii.charCodeAt(index);
    this.length = at;
  }

  number(value: number): void {
    if (value !== (value | 0) || value < 0) return this.text(JSON.stringify(value));
    let digits = 1;
    for (let limit = 10; value >= limit; limit *= 10) digits++;
    const bytes = this.reserve(digits);
    for (let at = (this.length += digits); digits > 0; digits--, value = (value / 10) | 0)
      bytes[--at] = ZERO + (value % 10);
  }

  /** As a JSON string. */
  quoted(text: string): void {
    const bytes = this.reserve(text.length + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH)
        return this.text(`"${text.replace(NEEDS_ESCAPE, escaped)}"`);
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** Gives the text so far, and starts anew. */
  take(): string {
    const text = decoder.decode(this.bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }
}

import { encodingOf } from '../../tracer/trace/decode.ts';

/** The text in the encoding of `original`, with a byte-order mark if that has one. */
export function encodeLike(text: string, original: Buffer): Buffer {
  const encoding = encodingOf(original).toLowerCase();
  const encode = (characters: string): Buffer => {
    const bytes = Buffer.from(characters, encoding === 'utf-8' ? 'utf8' : 'utf16le');
    return encoding === 'utf-16be' ? bytes.swap16() : bytes;
  };
  return encode(original.indexOf(encode('\uFEFF')) === 0 ? `\uFEFF${text}` : text);
}

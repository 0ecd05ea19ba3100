import { decodeText, encodingOf } from '../../tracer/trace/decode.ts';

const linesOf = (text: string): string[] => text.split(/(?<=[\r\n])/);

/** A line with bytes that are not UTF-8, as in a Latin-1 comment, keeps the bytes that it had. */
function encodeUtf8(text: string, original: Buffer): Buffer | undefined {
  if (!text.includes('\uFFFD')) return Buffer.from(text);
  const known = linesOf(original.toString('latin1')).map((line) => Buffer.from(line, 'latin1'));
  const lines = linesOf(text).map((line) => {
    if (!line.includes('\uFFFD')) return Buffer.from(line);
    const [first, ...others] = known.filter((bytes) => bytes.toString() === line);
    return others.every((bytes) => bytes.equals(first!)) ? first : undefined;
  });
  return lines.every((line) => line !== undefined) ? Buffer.concat(lines) : undefined;
}

function encode(text: string, original: Buffer): Buffer | undefined {
  const encoding = encodingOf(original);
  const start = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4));
  const marked = start.startsWith('\uFEFF') ? `\uFEFF${text}` : text;
  if (encoding === 'utf-8') return encodeUtf8(marked, original);
  const bytes = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** The text in the encoding of `original`, byte-order mark included. Undefined if a byte would be lost. */
export function encodeLike(text: string, original: Buffer): Buffer | undefined {
  const survives = encode(decodeText(original), original)?.equals(original);
  return survives ? encode(text, original) : undefined;
}

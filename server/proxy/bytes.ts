import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** We ask for no compression, but some servers only have the packed file. Undefined if it is unknown. */
export function unpacked(response: IncomingMessage): Readable | undefined {
  const encoding = response.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return response;
  const decoder = DECODERS.get(encoding)?.();
  return decoder && pipeline(response, decoder, () => {});
}

export const encodingOf = (bytes: Buffer): 'utf8' | 'latin1' => (isUtf8(bytes) ? 'utf8' : 'latin1');

/** Latin-1 gives every byte back as it came, so a script keeps its encoding, whichever that is. */
export function encodeScript(code: string, encoding: 'utf8' | 'latin1'): Buffer {
  const escape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return Buffer.from(
    encoding === 'utf8' ? code : code.replace(/[\u0100-\uffff]/g, escape),
    encoding,
  );
}

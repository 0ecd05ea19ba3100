import { isUtf8 } from 'node:buffer';
// This entry also gives `decodeText` the multi-byte encodings, such as Shift_JIS.
import { getBOMEncoding, normalizeEncoding } from '@exodus/bytes/encoding.js';

export const NO_CHARSET = 'it is not UTF-8, and no charset is declared for it';

/** The encoding that a `Content-Type` names, if browsers know it. */
export const charsetIn = (contentType: string = ''): string | undefined =>
  normalizeEncoding(/charset\s*=\s*["']?([^\s"';]*)/i.exec(contentType)?.[1] ?? '') ?? undefined;

/** Undefined where a browser would guess. Whatever it guesses, UTF-8 gives it the same bytes back. */
export const encodingFor = (bytes: Buffer, declared: string | undefined): string | undefined =>
  getBOMEncoding(bytes) ?? declared ?? (isUtf8(bytes) ? 'utf-8' : undefined);

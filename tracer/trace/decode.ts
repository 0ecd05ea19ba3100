import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js';

/** What a file's byte-order mark says, or else UTF-8. */
export const encodingOf = (bytes: Uint8Array): string => getBOMEncoding(bytes) ?? 'utf-8';

/** Decodes as a browser does: by the byte-order mark, which it drops, or else by `charset`. */
export const decodeText = (bytes: Uint8Array, charset?: string): string =>
  legacyHookDecode(bytes, charset);

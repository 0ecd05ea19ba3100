import crypto from 'node:crypto';
import { isFile, readFileSync } from './files.ts';

/** Taken before a test can mock it. */
const { hash: digest } = crypto;
const SHORT_TEXT = 64;

const partOf = (part: string | Uint8Array): string =>
  typeof part === 'string' && part.length < SHORT_TEXT
    ? `${part.length}:${part}`
    : `#${hash(part)}`;

export const hash = (...parts: (string | Uint8Array)[]): string =>
  digest('sha1', parts.length === 1 ? parts[0]! : parts.map(partOf).join(''));

/** A text that changes whenever the file does. Size and time would not: archives and `cp -p` set the time. */
export const stampOf = (file: string): string => (isFile(file) ? hash(readFileSync(file)) : '');

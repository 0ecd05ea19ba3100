import { hash } from 'node:crypto';
import { isFile, readFileSync } from './files.ts';

/** A text that changes whenever the file does. Size and time would not: archives and `cp -p` set the time. */
export const stampOf = (file: string): string =>
  isFile(file) ? hash('sha1', readFileSync(file)) : '';

import { getHeapStatistics } from 'node:v8';
import { InputError } from '../../trace/input-error.ts';
import { MAX_UPLOAD_BYTES } from '../../trace/limits.ts';

const MEGABYTE = 2 ** 20;
/** The heap that reading may take for each byte of a trace, within the limits on its JSON. */
const HEAP_PER_BYTE = 8;

/** A file may be as large as an upload, and larger if there is memory for it: a run of many processes can be. */
export function checkFileSize(bytes: number): void {
  const limit = Math.max(MAX_UPLOAD_BYTES, getHeapStatistics().heap_size_limit / HEAP_PER_BYTE);
  if (bytes <= limit) return;
  const size = Math.ceil(bytes / MEGABYTE);
  throw new InputError(
    `The file has ${size} MB, and the limit with this much memory is ${Math.floor(limit / MEGABYTE)} MB. ` +
      `To read it, set NODE_OPTIONS=--max-old-space-size=${size * HEAP_PER_BYTE}.`,
  );
}

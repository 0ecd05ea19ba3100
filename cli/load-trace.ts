import { readFileSync, statSync } from 'node:fs';
import { checkFileSize } from '../tracer/hosts/delivery/file-size.ts';
import type { Trace } from '../tracer/trace/format.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { parseTrace } from '../tracer/trace/parse.ts';
import { reasonOf } from '../tracer/trace/system-error.ts';

function readBytes(path: string): Uint8Array {
  try {
    checkFileSize(statSync(path).size);
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${reasonOf(error).replace(/\.$/, '')}.`, {
      cause: error,
    });
  }
}

/** Reads and checks a trace file. An error names the file. */
export function loadTrace(path: string): Trace {
  const bytes = readBytes(path);
  try {
    return parseTrace(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}: ${error.message}`, { cause: error });
  }
}

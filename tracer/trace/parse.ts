import { TRACE_VERSION, type Trace } from './format.ts';
import { InputError } from './input-error.ts';
import { checkLinks } from './links.ts';
import { readJson } from './read-json.ts';
import { checkShape } from './shape.ts';

/** Bytes may come from another realm, such as Jest's, where `instanceof` fails. */
function unpack(input: unknown): unknown {
  if (typeof input === 'string') return readJson(input);
  if (ArrayBuffer.isView(input)) {
    return readJson(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  }
  const isBuffer = Object.prototype.toString.call(input) === '[object ArrayBuffer]';
  return isBuffer ? readJson(new Uint8Array(input as ArrayBuffer)) : input;
}

function checkVersion(data: unknown): void {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new InputError('This is not a trace: a trace is a JSON object.');
  }
  if (!('constructions' in data) && ('findings' in data || ('$schema' in data && 'runs' in data))) {
    throw new InputError(
      'This is a report, not a trace. `initrace run --out FILE` writes a trace.',
    );
  }
  const version = 'version' in data ? data.version : undefined;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw new InputError('This is not a trace: it has no whole number from 1 as its "version".');
  }
  if (version > TRACE_VERSION) {
    throw new InputError(
      `The trace has format version ${version}, which is newer than this initrace reads ` +
        `(version ${TRACE_VERSION}). Upgrade initrace.`,
    );
  }
}

/**
 * Reads a trace from JSON text, from its bytes (UTF-8 or UTF-16) or from parsed JSON. In the result
 * every index is in range, spans are balanced and constructions form a forest. Throws an InputError
 * that names the first fault.
 */
export function parseTrace(input: unknown): Trace {
  const data = unpack(input);
  checkVersion(data);
  const trace = checkShape(data);
  checkLinks(trace);
  return trace;
}

import { type BaseIssue, safeParse } from 'valibot';
import { damaged } from './damaged.ts';
import { TRACE_VERSION } from './format.ts';
import { Trace } from './format/trace.ts';
import { InputError } from './input-error.ts';
import { checkLinks } from './links.ts';
import { readJson } from './read-json.ts';
import { upgrade } from './upgrade.ts';

/** Bytes may come from another realm, such as Jest's, where `instanceof` fails. */
function unpack(input: unknown): unknown {
  if (typeof input === 'string') return readJson(input);
  if (ArrayBuffer.isView(input)) {
    return readJson(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  }
  const isBuffer = Object.prototype.toString.call(input) === '[object ArrayBuffer]';
  return isBuffer ? readJson(new Uint8Array(input as ArrayBuffer)) : input;
}

function versionOf(data: unknown): number {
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
  return version;
}

function describe(issue: BaseIssue<unknown>): string {
  const path = (issue.path ?? [])
    .map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .slice(1);
  if (issue.input === undefined) return `${path} is missing`;
  const expected = issue.type === 'custom' ? issue.message : issue.expected;
  const received = issue.received.length > 40 ? `${issue.received.slice(0, 40)}…` : issue.received;
  return `${path} is ${received}, but must be ${expected}`;
}

/**
 * Reads a trace from JSON text, from its bytes (UTF-8 or UTF-16) or from parsed JSON, of any
 * version. In the result every index is in range, spans are balanced and constructions form a forest. Throws an InputError
 * that names the first fault.
 */
export function parseTrace(input: unknown): Trace {
  const data = unpack(input);
  const upgraded = upgrade(data as object, versionOf(data));
  // The output is a copy that holds the format's properties and no others.
  const result = safeParse(Trace, upgraded, { abortEarly: true });
  if (!result.success) throw damaged(describe(result.issues[0]));
  checkLinks(result.output);
  return result.output;
}

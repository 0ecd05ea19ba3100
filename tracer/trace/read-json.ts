import { damaged } from './damaged.ts';
import { encodingOf } from './decode.ts';
import { InputError } from './input-error.ts';
import { MAX_JSON_DEPTH, MAX_JSON_RECORDS, MAX_JSON_VALUES } from './limits.ts';
import { printable } from './printable.ts';

/** About the most that V8 can hold in one string. */
const LONGEST_STRING = 2 ** 29 - 24;

/** The index of the quote that closes the string opened at `start`, or -1. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text[before] === '\\') before--;
    if ((end - before) % 2 === 1) return end;
  }
  return -1;
}

const limitFor = (text: string, { floor, charactersEach }: typeof MAX_JSON_RECORDS): number =>
  Math.max(floor, Math.ceil(text.length / charactersEach));

const tooMany = (limit: number, what: string): InputError =>
  new InputError(`The trace has more than ${limit} ${what}, which is the limit for its size.`);

/** Checks the limits before JSON.parse spends memory. Returns whether every bracket is closed. */
function checkLimits(text: string): boolean {
  const maxRecords = limitFor(text, MAX_JSON_RECORDS);
  const maxValues = limitFor(text, MAX_JSON_VALUES);
  let depth = 0;
  let records = 0;
  let values = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      index = endOfString(text, index);
      if (index < 0) return false;
    } else if (character === ',') {
      if (++values > maxValues) throw tooMany(maxValues, 'values');
    } else if (character === '}' || character === ']') depth--;
    else if (character === '{' || character === '[') {
      if (++depth > MAX_JSON_DEPTH) {
        throw damaged(`its JSON nests more than ${MAX_JSON_DEPTH} levels deep, which is the limit`);
      }
      if (++records > maxRecords) throw tooMany(maxRecords, 'objects and arrays');
    }
  }
  return depth <= 0;
}

function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    throw new InputError('This is not a trace: it is compressed with gzip. Unpack it first.');
  }
  try {
    // As a stream, so that a file cut in the middle of a character is reported as cut short.
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes, { stream: true });
  } catch (error) {
    if (bytes.length < LONGEST_STRING) {
      throw damaged('its encoding is neither UTF-8 nor UTF-16');
    }
    throw new InputError(`The trace is too large to read (${bytes.length} bytes).`, {
      cause: error,
    });
  }
}

export function readJson(input: string | Uint8Array): unknown {
  const text = (typeof input === 'string' ? input : decode(input)).replace(/^\uFEFF+/, '');
  const start = text.trimStart().slice(0, 30);
  if (!start) throw new InputError('This is not a trace: it is empty.');
  if (!/^[{[]/.test(start)) {
    const shown = printable(start.split(/[\r\n]/, 1).join(''));
    throw new InputError(`This is not a trace: it starts with "${shown}", not with a JSON object.`);
  }
  const closed = checkLimits(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const problem = closed ? 'it is not valid JSON' : 'its JSON is cut short';
    throw damaged(`${problem} (${(error as Error).message})`);
  }
}

/**
 * The bytes of a cache entry: a checksum, a line of JSON, and then the value's large members as they
 * are. Escaping those would take longer than all the rest.
 */
import { createHash } from 'node:crypto';

export const hash = (...parts: (string | Uint8Array)[]): string =>
  parts.reduce((sum, part) => sum.update(part).update('\0'), createHash('sha1')).digest('hex');

const CHECKSUM_LENGTH = 40;
const LONG_TEXT = 200;

type RawMember = [name: string, length: number, isText: boolean];

/** UTF-8 cannot hold half of a surrogate pair. */
const isLongText = (value: unknown): value is string =>
  typeof value === 'string' && value.length > LONG_TEXT && !/\p{Surrogate}/u.test(value);

/** `value` is JSON, except that the members of an object may also be bytes. */
export function encodeEntry(value: unknown, key: string): Buffer {
  const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
  const raw = Object.entries(isRecord ? value : {}).flatMap(([name, member]) => {
    if (member instanceof Uint8Array) return { name, bytes: member, isText: false };
    return isLongText(member) ? { name, bytes: Buffer.from(member), isText: true } : [];
  });
  const members = raw.map(({ name, bytes, isText }): RawMember => [name, bytes.length, isText]);
  const blanks = Object.fromEntries(raw.map(({ name }) => [name, null]));
  const json = JSON.stringify([isRecord ? { ...value, ...blanks } : value, members]);
  const head = Buffer.from(`${' '.repeat(CHECKSUM_LENGTH)}${json}\n`);
  const entry = Buffer.concat([head, ...raw.map(({ bytes }) => bytes)]);
  entry.write(hash(key, entry.subarray(CHECKSUM_LENGTH)));
  return entry;
}

/** Returns nothing if the entry is damaged, or was written under another key. */
export function decodeEntry<T>(entry: Buffer, key: string): T | undefined {
  const checksum = entry.toString('latin1', 0, CHECKSUM_LENGTH);
  if (checksum !== hash(key, entry.subarray(CHECKSUM_LENGTH))) return undefined;
  let offset = entry.indexOf('\n') + 1;
  const json = entry.toString('utf8', CHECKSUM_LENGTH, offset);
  const [value, members] = JSON.parse(json) as [Record<string, unknown>, RawMember[]];
  for (const [name, length, isText] of members) {
    const bytes = entry.subarray(offset, (offset += length));
    value[name] = isText ? bytes.toString() : bytes;
  }
  return value as T;
}

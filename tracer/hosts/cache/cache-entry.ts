/**
 * The bytes of a cache entry: its key, a checksum, a line of JSON, and then the value's large members
 * as they are. Escaping those would take longer than all the rest.
 */
import crypto from 'node:crypto';
import zlib from 'node:zlib';

/** Taken before a test can mock them. */
const [{ hash: digest }, { crc32 }] = [crypto, zlib];
const sha1 = (content: string | Uint8Array): string => digest('sha1', content);

const SHORT_TEXT = 64;

const digestOf = (part: string | Uint8Array): string =>
  typeof part === 'string' && part.length < SHORT_TEXT
    ? `${part.length}:${part}`
    : `#${sha1(part)}`;

export const hash = (...parts: (string | Uint8Array)[]): string =>
  sha1(parts.length === 1 ? parts[0]! : parts.map(digestOf).join(''));

/** A hash, and eight digits. */
const SEAL_LENGTH = 48;
const LONG_TEXT = 200;

type RawMember = [name: string, length: number, isText: boolean];

/** UTF-8 cannot hold half of a surrogate pair. */
const isLongText = (value: unknown): value is string =>
  typeof value === 'string' && value.length > LONG_TEXT && !/\p{Surrogate}/u.test(value);

const sealOf = (entry: Buffer, key: string): string =>
  key + crc32(entry.subarray(SEAL_LENGTH)).toString(16).padStart(8, '0');

/** `key` is a hash. `value` is JSON, except that the members of an object may also be bytes. */
export function encodeEntry(value: unknown, key: string): Buffer {
  const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
  const raw = Object.entries(isRecord ? value : {}).flatMap(([name, member]) => {
    if (member instanceof Uint8Array) return { name, bytes: member, isText: false };
    return isLongText(member) ? { name, bytes: Buffer.from(member), isText: true } : [];
  });
  const members = raw.map(({ name, bytes, isText }): RawMember => [name, bytes.length, isText]);
  const blanks = Object.fromEntries(raw.map(({ name }) => [name, null]));
  const json = JSON.stringify([isRecord ? { ...value, ...blanks } : value, members]);
  const head = Buffer.from(`${' '.repeat(SEAL_LENGTH)}${json}\n`);
  const entry = Buffer.concat([head, ...raw.map(({ bytes }) => bytes)]);
  entry.write(sealOf(entry, key));
  return entry;
}

/** Returns nothing if the entry is damaged, or was written under another key. */
export function decodeEntry<T>(entry: Buffer, key: string): T | undefined {
  if (entry.toString('latin1', 0, SEAL_LENGTH) !== sealOf(entry, key)) return undefined;
  let offset = entry.indexOf('\n') + 1;
  const json = entry.toString('utf8', SEAL_LENGTH, offset);
  const [value, members] = JSON.parse(json) as [Record<string, unknown>, RawMember[]];
  for (const [name, length, isText] of members) {
    const bytes = entry.subarray(offset, (offset += length));
    value[name] = isText ? bytes.toString() : bytes;
  }
  return value as T;
}

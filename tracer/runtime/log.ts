/** The steps of the outermost construction in progress, and the hash that identifies them. */
import { append, isObject } from './builtins.ts';
import { hashKey, type Key, mix, mixAgain } from './hash.ts';
import { previewObject } from './preview.ts';
import type { LiveSite } from './site.ts';
import { type Build, Entry, type Frame, state } from './state.ts';

export const BEGIN = 1;
export const END = 2;
export const ENTER = 3;
export const EXIT = 4;
export const ARGUMENT = 5;
export const READ = 6;
export const WRITE = 7;
export const DEFINE = 8;
export const ESCAPE = 9;
export const FAULT = 10;
/** A literal default argument: an enter and an exit in one. */
export const DEFAULT = 11;

/** The low bits of an entry's flags hold a state from peek.ts. */
export const STATE_BITS = 7;
export const IS_UNDEFINED = 1 << 3;
export const IS_FALSY = 1 << 4;
export const PROXIED = 1 << 5;
export const UNTRACED = 1 << 6;
export const REPLACED = 1 << 7;
export const FROM_ARGUMENT = 1 << 8;
export const SHADOWS = 1 << 9;
export const HELD = 1 << 10;
export const THREW = 1 << 11;
export const PAUSED = 1 << 12;
/** Logged for the picture only. Not every construction has it, so it is not part of the hash. */
export const DESCRIPTIVE = 1 << 13;

export function valueFlags(value: unknown): number {
  return value ? 0 : value === undefined ? IS_UNDEFINED | IS_FALSY : IS_FALSY;
}

export function addToHash(build: Build, first: number, second: number): void {
  build.hash = mix(build.hash + second, first);
  build.secondHash = mixAgain(build.secondHash ^ first, second);
}

/** Appends an entry and nothing else. */
export function push(
  op: number,
  flags: number,
  site: LiveSite | undefined,
  subject: Build | undefined,
  key: Key | undefined,
  value: unknown,
): Entry {
  const { log } = state;
  if (state.logLength === log.length) append(log, new Entry());
  const entry = log[state.logLength]!;
  entry.op = op;
  entry.flags = flags;
  entry.site = site;
  entry.subject = subject;
  entry.key = key;
  entry.value = value;
  state.logLength++;
  return entry;
}

/** Only the first constructions of a class pay for looking into objects as they pass. */
export function describeNow(entry: Entry, build: Build): void {
  if (build.detailed && isObject(entry.value)) entry.text = previewObject(entry.value, true);
}

export function logEnter(frame: Frame): void {
  const { build, receiver, site } = frame;
  frame.entry = push(ENTER, 0, site, receiver, undefined, undefined);
  state.loggedFrames = frame.index + 1;
  addToHash(
    build,
    site.hash,
    receiver ? ENTER | ((build.depth - receiver.depth + 1) << 20) : ENTER,
  );
}

export function logPendingFrames(): void {
  while (state.loggedFrames < state.frameCount) logEnter(state.frames[state.loggedFrames]!);
}

/** Logs a step of the innermost construction, about the object of `subject`. */
export function record(
  op: number,
  flags: number,
  site: LiveSite,
  subject: Build,
  key: Key | undefined,
  value: unknown,
): Entry {
  const build = state.build!;
  if (state.loggedFrames < state.frameCount) logPendingFrames();
  const place = key === site.key || key === undefined ? site.hash : mix(site.hash, hashKey(key));
  addToHash(build, place, op | (flags << 4) | ((build.depth - subject.depth) << 20));
  const entry = push(op, flags, site, subject, key, value);
  if (build.detailed) describeNow(entry, build);
  return entry;
}

/** Lets go of the program's objects, from `start` on. */
export function truncateLog(start: number): void {
  const { log } = state;
  for (let index = start; index < state.logLength; index++) {
    const entry = log[index]!;
    entry.subject = entry.value = entry.text = entry.detail = undefined;
  }
  state.logLength = start;
}

/** The last write or definition of a member, optionally of one value only. */
export function lastStore(
  build: Build,
  key: Key,
  matches?: (entry: Entry) => boolean,
): Entry | undefined {
  for (let index = state.logLength - 1; index > build.logStart; index--) {
    const entry = state.log[index]!;
    const stores = entry.op === WRITE || entry.op === DEFINE;
    if (stores && entry.key === key && entry.subject === build && (!matches || matches(entry))) {
      return entry;
    }
  }
  return undefined;
}

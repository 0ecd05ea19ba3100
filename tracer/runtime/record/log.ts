/** The steps of the outermost construction in progress, and the hashes that identify them. */
import { append, isObject } from '../builtins.ts';
import { hashKey, type Key, mix, mixAgain } from '../hash.ts';
import type { Found } from '../inspect/peek.ts';
import { previewObject } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { ActiveConstruction, Entry, Flag, type Op, state, topFrame } from './state.ts';

const free: ActiveConstruction[] = [];
let freeCount = 0;

export function takeConstruction(): ActiveConstruction {
  return freeCount > 0 ? free[--freeCount]! : new ActiveConstruction();
}

export function releaseConstruction(construction: ActiveConstruction): void {
  construction.info = undefined!;
  construction.target = construction.object = construction.proxy = undefined;
  construction.last = construction.rare = undefined;
  if (freeCount === free.length) append(free, construction);
  free[freeCount++] = construction;
}

export function valueFlags(value: unknown): Flag {
  if (value) return Flag.None;
  return (
    Flag.Falsy | (value === undefined ? Flag.Undefined : value === null ? Flag.Null : Flag.None)
  );
}

export function addToHash(construction: ActiveConstruction, first: number, second: number): void {
  construction.hash = mix(construction.hash + second, first);
  construction.secondHash = mixAgain(construction.secondHash ^ first, second);
}

/** Appends an entry and nothing else. */
export function push(
  op: Op,
  flags: Flag,
  site: LiveSite | undefined,
  subject: ActiveConstruction | undefined,
  value?: unknown,
): Entry {
  const { log, logLength } = state;
  if (logLength === log.length) append(log, new Entry(logLength));
  const entry = log[logLength]!;
  entry.op = op;
  entry.flags = flags;
  entry.site = site;
  entry.subject = subject;
  entry.value = value;
  state.logLength++;
  return entry;
}

/** Only the first constructions of a class pay for looking into objects as they pass. */
export function describeNow(entry: Entry, { detailed }: ActiveConstruction): void {
  if (detailed && isObject(entry.value)) entry.text = previewObject(entry.value, true);
}

export function logPendingFrames(): void {
  while (state.loggedFrames < state.frameCount) {
    const frame = state.frames[state.loggedFrames]!;
    const { construction, site } = frame;
    if (frame.outermost) construction.logStart = push('begin', Flag.None, site, construction).index;
    // A class's statics have a frame, for which the construction itself stands.
    if (site.kind !== 'class') {
      frame.entry = push('enter', Flag.None, site, frame.receiver);
      frame.entry.detail = frame.args;
    }
    state.loggedFrames++;
  }
}

/** Logs a step of the innermost construction, about the object of `subject`. */
export function record(
  op: Op,
  flags: Flag,
  found: Found,
  site: LiveSite,
  subject: ActiveConstruction,
  key: Key | undefined,
  value: unknown,
): Entry {
  const current = state.current!;
  if (state.loggedFrames < state.frameCount) logPendingFrames();
  if (!(flags & Flag.Descriptive)) {
    const place = key === site.key || key === undefined ? site.hash : mix(site.hash, hashKey(key));
    addToHash(
      current,
      mix(topFrame().hash, place),
      found | (flags << 3) | ((current.depth - subject.depth) << 20),
    );
  }
  const entry = push(op, flags, site, subject, value);
  entry.found = found;
  if (key !== undefined) {
    entry.key = key;
    entry.previous = subject.last;
    subject.last = entry;
  }
  if (current.detailed) describeNow(entry, current);
  return entry;
}

/** Lets go of the program's objects, from `start` on. */
export function truncateLog(start: number): void {
  const { log } = state;
  while (state.logLength > start) {
    const entry = log[--state.logLength]!;
    const { subject } = entry;
    if (entry.op === 'begin') releaseConstruction(subject!);
    else if (entry.key !== undefined) subject!.last = entry.previous;
    entry.key = entry.value = entry.text = entry.detail = undefined;
  }
}

/** The last read, write or definition of a member that matches. */
export function lastStep(
  subject: ActiveConstruction,
  key: Key,
  matches: (entry: Entry) => boolean,
): Entry | undefined {
  let entry = subject.last;
  while (entry !== undefined && !(entry.key === key && matches(entry))) entry = entry.previous;
  return entry;
}

const isStore = ({ op }: Entry): boolean => op !== 'read';

export function lastStore(subject: ActiveConstruction, key: Key): Entry | undefined {
  return lastStep(subject, key, isStore);
}

export function forEachEntry(
  { logStart }: ActiveConstruction,
  visit: (entry: Entry) => unknown,
): void {
  const end = state.logLength;
  for (let index = logStart; index < end; index++) visit(state.log[index]!);
}

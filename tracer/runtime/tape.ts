/**
 * The fast path for a class that has been constructed many times. Its hooks only note their
 * arguments on a tape, with all that the recorder's decisions would depend on. If the same tape was
 * played before, the counts of its shapes go up when the construction ends. Otherwise, or as soon as
 * anything unusual happens, the tape is played to the recorder.
 */
import { append } from './builtins.ts';
import type { LiveSite } from './site.ts';
import { type Frame, state } from './state.ts';

export const CREATING = 0;
export const CONSTRUCT = 1;
export const CALL = 2;
export const LEAVE = 3;
export const BEGIN_DEFAULT = 4;
export const END_DEFAULT = 5;
export const LITERAL_DEFAULT = 6;
export const SUPER_ARGUMENT = 7;
export const BEGIN_SUPER = 8;
export const END_SUPER = 9;
export const BEGIN_FIELD = 10;
export const END_FIELD = 11;
export const READ_MEMBER = 12;
export const WRITE_MEMBER = 13;
export const HAND_OUT = 14;

/** A code is the hook, then the object's place in `objects` plus one, then the hook's own facts. */
export const HOOK_BITS = 15;
export const OBJECT_SHIFT = 4;
export const OBJECT_BITS = 127;
export const FACTS_SHIFT = 11;

const MAX_LENGTH = 1024;
const MAX_OBJECTS = 100;
const MAX_TICKETS = 48;

/** Stands in for a frame, and leads to the real one once the tape has been played. */
export class Ticket {
  readonly isTicket = true;
  site!: LiveSite;
  object = 0;
  awaitsSuper = false;
  frame: Frame | undefined = undefined;
}

function filled<Item>(length: number, make: () => Item): Item[] {
  const list: Item[] = [];
  while (list.length < length) append(list, make());
  return list;
}

export const codes = new Int32Array(MAX_LENGTH);
/** What else tells one step from another: a class's hash, a computed key's. */
export const details = new Int32Array(MAX_LENGTH);
export const sites = filled<LiveSite | undefined>(MAX_LENGTH, () => undefined);
export const values = filled<unknown>(MAX_LENGTH, () => undefined);
export const extras = filled<unknown>(MAX_LENGTH, () => undefined);
/** Every object whose construction began on this tape, from index 1. */
export const objects = filled<object | undefined>(MAX_OBJECTS + 1, () => undefined);
export const tickets = filled(MAX_TICKETS, () => new Ticket());

export const tape = {
  running: false,
  length: 0,
  objectCount: 0,
  depth: 0,
  /** The object that was looked up last, which is nearly always the next one too. */
  recent: 0,
  recentObject: undefined as object | undefined,
  /** Each tape is written over the last, so it is quick to see that they are the same. */
  differs: true,
  /** Whether any entry may still refer to the program's objects. */
  used: false,
};

export function startTape(): void {
  tape.length = tape.objectCount = tape.depth = tape.recent = 0;
  tape.recentObject = undefined;
  tape.running = tape.used = state.on = true;
}

/** Leaves room for the few entries that one hook may add. */
export function hasRoom(): boolean {
  return tape.length < MAX_LENGTH - 2;
}

/** For a hook that opens a span, and may bring a new object. */
export function canNest(): boolean {
  return hasRoom() && tape.depth < MAX_TICKETS && tape.objectCount < MAX_OBJECTS;
}

export function put(code: number, site: LiveSite, value: unknown): void {
  const at = tape.length++;
  values[at] = value;
  if (codes[at] === code && sites[at] === site) return;
  codes[at] = code;
  sites[at] = site;
  details[at] = 0;
  tape.differs = true;
}

/** For the entry that was put last. */
export function putDetail(detail: number, extra: unknown): void {
  const at = tape.length - 1;
  if (extras[at] !== extra) extras[at] = extra;
  if (details[at] === detail) return;
  details[at] = detail;
  tape.differs = true;
}

function search(value: object): number {
  for (let place = tape.objectCount; place > 0; place--) {
    if (objects[place] !== value) continue;
    tape.recentObject = value;
    return (tape.recent = place);
  }
  return 0;
}

/** The object's place in `objects`, or 0. */
export function placeOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  return value === tape.recentObject ? tape.recent : search(value);
}

export function addObject(object: object): number {
  objects[++tape.objectCount] = tape.recentObject = object;
  return (tape.recent = tape.objectCount);
}

export function takeTicket(site: LiveSite, object: number): Ticket {
  const ticket = tickets[tape.depth++]!;
  ticket.site = site;
  ticket.object = object;
  ticket.awaitsSuper = false;
  return ticket;
}

/** Lets go of the program's objects. */
export function eraseTape(): void {
  if (!tape.used) return;
  tape.used = false;
  tape.recentObject = undefined;
  for (let index = 0; index < MAX_LENGTH && sites[index]; index++) {
    sites[index] = values[index] = extras[index] = undefined;
  }
  for (let place = 1; place <= MAX_OBJECTS && objects[place]; place++) objects[place] = undefined;
}

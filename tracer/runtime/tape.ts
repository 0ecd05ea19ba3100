/**
 * The fast path for a class that has been constructed many times. Its hooks only note their
 * arguments on a tape, and hash all that the recorder's decisions would depend on. If the hash is
 * known when the construction ends, the counts of its shapes go up and the tape is dropped.
 * Otherwise, or as soon as anything unusual happens, the tape is played to the recorder.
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
export const sites = filled<LiveSite | undefined>(MAX_LENGTH, () => undefined);
export const values = filled<unknown>(MAX_LENGTH, () => undefined);
export const extras = filled<unknown>(MAX_LENGTH, () => undefined);
/** Every object whose construction began on this tape, from index 1. */
export const objects = filled<object | undefined>(MAX_OBJECTS + 1, () => undefined);
export const tickets = filled(MAX_TICKETS, () => new Ticket());
export const hashes = new Int32Array(2);

export const tape = {
  running: false,
  length: 0,
  objectCount: 0,
  depth: 0,
  /** The object that was looked up last, which is nearly always the next one too. */
  recent: 0,
  /** Whether any entry may still refer to the program's objects. */
  used: false,
};

export function startTape(): void {
  tape.length = tape.objectCount = tape.depth = tape.recent = 0;
  hashes[0] = hashes[1] = 0;
  tape.running = tape.used = state.on = true;
}

/** Leaves room for the few entries that one hook may add. */
export function hasRoom(): boolean {
  return tape.length < MAX_LENGTH - 2 && tape.depth < MAX_TICKETS && tape.objectCount < MAX_OBJECTS;
}

/** The object's place in `objects`, or 0. */
export function placeOf(value: unknown): number {
  if (typeof value !== 'object') return 0;
  if (objects[tape.recent] === value) return tape.recent;
  for (let place = tape.objectCount; place > 0; place--) {
    if (objects[place] === value) return (tape.recent = place);
  }
  return 0;
}

export function addObject(object: object): number {
  objects[++tape.objectCount] = object;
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
  for (let index = 0; index < MAX_LENGTH && sites[index]; index++) {
    sites[index] = values[index] = extras[index] = undefined;
  }
  for (let place = 1; place <= MAX_OBJECTS && objects[place]; place++) objects[place] = undefined;
}

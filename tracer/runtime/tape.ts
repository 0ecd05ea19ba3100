/**
 * The fast path for a class that has been constructed many times. Its hooks only note their
 * arguments on a tape, with all that the recorder's decisions would depend on. If the same tape was
 * played before, the counts of its shapes go up when the construction ends. Otherwise, or as soon as
 * anything unusual happens, the tape is played to the recorder.
 */
import { forEach, mapList } from './builtins.ts';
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

const MAX_LENGTH = 1024;
const MAX_OBJECTS = 100;
const MAX_TICKETS = 48;

/** Holds one of the objects whose construction began on this tape. */
export class Place {
  readonly number: number;
  object: object | undefined = undefined;

  constructor(number: number) {
    this.number = number;
  }
}

/** Stands in for a frame, and leads to the real one once the tape has been played. */
export class Ticket {
  readonly isTicket = true;
  site!: LiveSite;
  place = NOWHERE;
  awaitsSuper = false;
  frame: Frame | undefined = undefined;
}

/** One step. All but `value` and `extra` identify it. */
export class Cell {
  site: LiveSite | undefined = undefined;
  hook = 0;
  place = NOWHERE;
  /** The value's flags, a member's state, or the arguments that were given. */
  facts = 0;
  /** The hash of the class or the computed key in `extra`. */
  detail = 0;
  value: unknown = undefined;
  extra: unknown = undefined;
  next: Cell = this;
  /** Enough cells follow for all that one hook may add. */
  hasRoom = false;
}

function filled<Item>(length: number, make: (index: number) => Item): Item[] {
  return mapList<unknown, Item>({ length }, (_, index) => make(index));
}

const places = filled(MAX_OBJECTS + 1, (number) => new Place(number));
/** For a step that is about no object on the tape. */
export const NOWHERE = places[0]!;
export const tickets = filled(MAX_TICKETS, () => new Ticket());
const cells = filled(MAX_LENGTH, () => new Cell());
forEach(cells, (cell, index) => {
  cell.hasRoom = index < MAX_LENGTH - 2;
  cell.next = cells[index + 1] ?? cell;
});
export const FIRST = cells[0]!;
/** Has no room and matches no step. */
const STOPPED = new Cell();

export const tape = {
  running: false,
  /**
   * The next free cell. Each tape is written over the last, so while the two are the same, this cell
   * tells a hook what to expect.
   */
  cell: STOPPED,
  differs: true,
  objectCount: 0,
  depth: 0,
  /** The place that was looked up last, which is nearly always the next one too. */
  recent: NOWHERE,
};

export function startTape(): void {
  tape.objectCount = tape.depth = 0;
  tape.recent = NOWHERE;
  tape.cell = FIRST;
  tape.running = state.on = true;
}

/** Gives the cell after the last step. */
export function stopTape(): Cell {
  const end = tape.cell;
  tape.cell = STOPPED;
  tape.running = state.on = false;
  return end;
}

export function hasRoom(): boolean {
  return tape.cell.hasRoom;
}

/** For a hook that opens a span, and may bring a new object. */
export function canNest(): boolean {
  return hasRoom() && tape.depth < MAX_TICKETS && tape.objectCount < MAX_OBJECTS;
}

/** Takes the step that `cell`, the next one, expects. */
export function advance(cell: Cell, value: unknown): true {
  cell.value = value;
  tape.cell = cell.next;
  return true;
}

export function put(
  hook: number,
  site: LiveSite,
  place: Place,
  facts: number,
  value: unknown,
  detail: number = 0,
): Cell {
  const { cell } = tape;
  const same =
    cell.site === site &&
    cell.hook === hook &&
    cell.place === place &&
    cell.facts === facts &&
    cell.detail === detail;
  if (!same) {
    cell.site = site;
    cell.hook = hook;
    cell.place = place;
    cell.facts = facts;
    cell.detail = detail;
    cell.next.site = undefined;
    tape.differs = true;
  }
  advance(cell, value);
  return cell;
}

function search(value: object): Place {
  for (let number = tape.objectCount; number > 0; number--) {
    if (places[number]!.object === value) return (tape.recent = places[number]!);
  }
  return NOWHERE;
}

export function placeOf(value: unknown): Place {
  if (typeof value !== 'object' || value === null) return NOWHERE;
  return tape.recent.object === value ? tape.recent : search(value);
}

export function addObject(object: object): Place {
  const place = places[++tape.objectCount]!;
  place.object = object;
  return (tape.recent = place);
}

export function takeTicket(site: LiveSite, place: Place): Ticket {
  const ticket = tickets[tape.depth++]!;
  ticket.site = site;
  ticket.place = place;
  ticket.awaitsSuper = false;
  return ticket;
}

/** Lets go of the program's objects. */
export function eraseTape(): void {
  if (FIRST.site === undefined) return;
  forEach(cells, (cell) => (cell.site = cell.value = cell.extra = undefined));
  forEach(places, (place) => (place.object = undefined));
}

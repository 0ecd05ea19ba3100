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
/** The cell expects nothing. */
const BLANK = 15;

const MAX_LENGTH = 1024;
const MAX_OBJECTS = 100;
const MAX_SPANS = 48;

/** Holds one of the objects whose construction began on this tape. */
export class Place {
  readonly number: number;
  object: object | undefined = undefined;
  /** The object that was being constructed when this one began. */
  outer: Place = this;

  constructor(number: number) {
    this.number = number;
  }
}

/**
 * One step, and how things stood before it. A tape that repeats the last one therefore only has to
 * move from cell to cell. A cell that opens a span is also that span's handle.
 */
export class Cell {
  readonly isCell = true;
  hook = BLANK;
  site: LiveSite | undefined = undefined;
  /** The site's id, or -1 if the step depends on more than a hook can check at a glance. */
  siteId = -1;
  place = NOWHERE;
  /** The value's flags, a member's state, or the arguments that were given. */
  facts = 0;
  /** The hash of the class or the computed key in `extra`. */
  detail = 0;
  /** These two do not identify the step. */
  value: unknown = undefined;
  extra: unknown = undefined;
  next: Cell = this;
  /** Enough cells follow for all that one hook may add. */
  hasRoom = false;

  /** The innermost open span. */
  span: Cell | undefined = undefined;
  depth = 0;
  /** That span is a constructor whose `super()` has not returned. */
  awaitsSuper = false;
  /** The innermost object under construction. */
  open = NOWHERE;
  objectCount = 0;

  /** The frame of the span that it opened, once the tape has been played. */
  frame: Frame | undefined = undefined;
}

function filled<Item>(length: number, make: (index: number) => Item): Item[] {
  return mapList<unknown, Item>({ length }, (_, index) => make(index));
}

const places = filled(MAX_OBJECTS + 1, (number) => new Place(number));
/** For a step that is about no object under construction. */
export const NOWHERE = places[0]!;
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
};

export function startTape(): void {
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
  const { cell } = tape;
  return cell.hasRoom && cell.depth < MAX_SPANS && cell.objectCount < MAX_OBJECTS;
}

function overwrite(cell: Cell, hook: number, site: LiveSite, place: Place): void {
  cell.hook = hook;
  cell.site = site;
  cell.siteId = site.isDirect ? site.id : -1;
  cell.place = place;
  const { next } = cell;
  next.hook = BLANK;
  next.span = cell.span;
  next.depth = cell.depth;
  next.awaitsSuper = cell.awaitsSuper;
  next.open = cell.open;
  next.objectCount = cell.objectCount;
  if (place.number > cell.objectCount) {
    place.outer = cell.open;
    next.open = place;
    next.objectCount = place.number;
  }
  tape.differs = true;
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
    cell.hook === hook &&
    cell.site === site &&
    cell.place === place &&
    cell.facts === facts &&
    cell.detail === detail;
  if (!same) {
    overwrite(cell, hook, site, place);
    cell.facts = facts;
    cell.detail = detail;
  }
  cell.value = value;
  tape.cell = cell.next;
  return cell;
}

/** Makes `cell`, the step just put, the start of a span. */
export function openSpanAt(cell: Cell, awaitsSuper: boolean = false): Cell {
  const { next } = cell;
  next.span = cell;
  next.depth = cell.depth + 1;
  next.awaitsSuper = awaitsSuper;
  return cell;
}

/** Makes `cell`, the step just put, the end of the innermost span. */
export function closeSpanAt({ span, next }: Cell): void {
  next.span = span!.span;
  next.depth = span!.depth;
  next.awaitsSuper = span!.awaitsSuper;
  // A constructor finishes its object, unless it may be the base of the one around it.
  if (span!.hook !== CONSTRUCT || span!.awaitsSuper) return;
  next.open = span!.place === NOWHERE ? span!.open : span!.place.outer;
}

export function placeOf(value: unknown): Place {
  if (typeof value !== 'object' || value === null) return NOWHERE;
  let place = tape.cell.open;
  while (place !== NOWHERE && place.object !== value) place = place.outer;
  return place;
}

/** The place counts as taken once a step about it has been put. */
export function nextPlace(object: object): Place {
  const place = places[tape.cell.objectCount + 1]!;
  place.object = object;
  return place;
}

/** Lets go of the program's objects. */
export function eraseTape(): void {
  if (FIRST.hook === BLANK) return;
  forEach(cells, (cell) => {
    cell.hook = BLANK;
    cell.value = cell.extra = undefined;
  });
  forEach(places, (place) => (place.object = undefined));
}

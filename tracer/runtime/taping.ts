/** The hooks' fast forms. Each says whether it could put the step on the tape; see tape.ts. */
import { isObject } from './builtins.ts';
import { type ClassInfo, infoOfConstruction } from './class-info.ts';
import { givenArguments } from './constructors.ts';
import { takeNewSite } from './creation.ts';
import { hashKey, type Key } from './hash.ts';
import { scheduleEndOfTurn } from './host.ts';
import { DETAILED_CONSTRUCTIONS } from './limits.ts';
import { valueFlags } from './log.ts';
import { follow, keyOf, write } from './members.ts';
import { INHERITED, ownValue, peek, peeked, SET } from './peek.ts';
import { finishTape, playTape } from './playback.ts';
import type { LiveSite } from './site.ts';
import { state } from './state.ts';
import * as taped from './tape.ts';
import {
  addObject,
  advance,
  canNest,
  hasRoom,
  NOWHERE,
  type Place,
  placeOf,
  put,
  startTape,
  takeTicket,
  tape,
  type Ticket,
  tickets,
} from './tape.ts';

/** Negative, so that a constructor's exit is never taken for its entry at the same site. */
const LEAVES_EMPTY = -1;
const LEAVES_WITH_VALUE = -2;

function putMember(
  hook: number,
  site: LiveSite,
  place: Place,
  facts: number,
  key: Key,
  value: unknown,
): void {
  put(hook, site, place, facts, value, site.slot < 0 ? 0 : hashKey(key) >> 1).extra = key;
}

/** A step that needs no look at any object. */
export function tapePlain(hook: number, site: LiveSite, value: unknown): boolean {
  const { cell } = tape;
  if (cell.site === site && cell.hook === hook) return advance(cell, value);
  if (cell.hasRoom) put(hook, site, NOWHERE, 0, value);
  return cell.hasRoom;
}

/** The recorder learns some things by looking at the object as it is, which a tape cannot give back. */
function canTape(classSite: LiveSite, info: ClassInfo): boolean {
  return (
    info.started >= DETAILED_CONSTRUCTIONS && info.plain && !info.opaque && classSite.isPlainClass
  );
}

function putUnexpectedOpening(
  hook: number,
  site: LiveSite,
  facts: number,
  value: unknown,
  target: unknown,
  self: unknown,
): Place | undefined {
  const { running } = tape;
  if (running ? !canNest() : state.on) return undefined;
  const classSite = site.owner!;
  const info = infoOfConstruction(classSite.constructorSite!, target, self);
  if (!canTape(classSite, info)) return undefined;
  if (!running) {
    scheduleEndOfTurn();
    const origin = takeNewSite(target, info);
    startTape();
    if (origin) put(taped.CREATING, origin, NOWHERE, 0, undefined);
  }
  let place = placeOf(self);
  if (place === NOWHERE && self !== undefined) place = addObject(self as object);
  put(hook, site, place, facts, value, info.hash >> 1).extra = target;
  return place;
}

/** Puts a step that can be a construction's first, and gives its object's place if it could. */
function putOpening(
  hook: number,
  site: LiveSite,
  facts: number,
  value: unknown,
  target: unknown,
  self: unknown,
): Place | undefined {
  const { cell } = tape;
  const { place } = cell;
  if (cell.site === site && cell.extra === target && cell.facts === facts && target !== undefined) {
    if (place.number > tape.objectCount && tape.recent.object !== self) addObject(self as object);
    if (place.object === self && advance(cell, value)) return place;
  }
  return putUnexpectedOpening(hook, site, facts, value, target, self);
}

export function tapeConstruct(
  site: LiveSite,
  target: unknown,
  args: IArguments,
  self: unknown,
): Ticket | undefined {
  const place = putOpening(taped.CONSTRUCT, site, givenArguments(args), args, target, self);
  if (place === undefined) return undefined;
  const ticket = takeTicket(site, place);
  ticket.awaitsSuper = self === undefined;
  return ticket;
}

export function tapeLiteralDefault(
  site: LiveSite,
  value: unknown,
  target: unknown,
  self: unknown,
): boolean {
  return putOpening(taped.LITERAL_DEFAULT, site, 0, value, target, self) !== undefined;
}

export function tapeBeginDefault(site: LiveSite, target: unknown, self: unknown): boolean {
  const place = putUnexpectedOpening(taped.BEGIN_DEFAULT, site, 0, undefined, target, self);
  if (place) takeTicket(site, place);
  return place !== undefined;
}

function innermost(): Ticket | undefined {
  return hasRoom() && tape.depth > 0 ? tickets[tape.depth - 1] : undefined;
}

export function tapeEndDefault(site: LiveSite, value: unknown): boolean {
  if (innermost()?.site !== site) return false;
  tape.depth--;
  put(taped.END_DEFAULT, site, NOWHERE, +(value === undefined), value);
  return true;
}

export function tapeEndSuper(site: LiveSite, self: unknown, ticket: Ticket): boolean {
  const place = innermost() === ticket ? placeOf(self) : NOWHERE;
  if (place === NOWHERE) return false;
  ticket.awaitsSuper = false;
  put(taped.END_SUPER, site, place, 0, undefined);
  return true;
}

export function tapeBeginField(site: LiveSite, self: unknown): boolean {
  if (self === undefined) return false;
  const { derived } = site.owner!;
  const place = !derived
    ? putUnexpectedOpening(taped.BEGIN_FIELD, site, 0, undefined, undefined, self)
    : canNest()
      ? placeOf(self)
      : undefined;
  if (place === undefined || place === NOWHERE) return false;
  if (derived) put(taped.BEGIN_FIELD, site, place, 0, undefined);
  takeTicket(site, place);
  return true;
}

/** Only if neither this field nor those without hooks that follow it replace anything. */
export function tapeEndField(site: LiveSite, value: unknown): boolean {
  const ticket = innermost();
  if (ticket?.site !== site) return false;
  const { fields } = site.owner!;
  let index = site.order;
  do {
    const { key, isPrivate } = fields[index]!;
    if (key === undefined || (!isPrivate && key in ticket.place.object!)) return false;
  } while (++index < fields.length && fields[index]!.silent);
  tape.depth--;
  put(taped.END_FIELD, site, NOWHERE, valueFlags(value), value);
  return true;
}

export function tapeCall(site: LiveSite, self: unknown): Ticket | undefined {
  if (!canNest()) return undefined;
  const place = placeOf(self);
  put(taped.CALL, site, place, 0, undefined);
  return takeTicket(site, place);
}

export function tapeLeave(ticket: Ticket, result: unknown): boolean {
  if (innermost() !== ticket || result === ticket) return false;
  const { site } = ticket;
  const constructs = site.isConstructor;
  if (constructs && (result !== undefined || ticket.awaitsSuper)) return false;
  put(taped.LEAVE, site, NOWHERE, result === undefined ? LEAVES_EMPTY : LEAVES_WITH_VALUE, result);
  if (--tape.depth === 0 && constructs) finishTape();
  return true;
}

/** `found` is SET or INHERITED. */
export function tapeFoundMember(
  site: LiveSite,
  place: Place,
  key: Key,
  found: number,
  value: unknown,
): void {
  putMember(taped.READ_MEMBER, site, place, found, key, value);
}

/** Like `follow`, to which it hands over at the first member that is not plainly there. */
export function tapeRead(site: LiveSite, receiver: unknown, first: unknown, second: unknown): void {
  if (!tape.running) return follow(site, receiver, first, second);
  const place = placeOf(receiver);
  const watched = place !== NOWHERE;
  const { next } = site;
  const key = watched || next.length > 0 ? keyOf(site, first, second) : undefined;
  if (key === undefined || !isObject(receiver)) return;
  const found = watched ? peek(receiver, key, true) : SET;
  const value = watched ? peeked.value : ownValue(receiver, key);
  if ((found !== SET && found !== INHERITED) || value === undefined || !hasRoom()) {
    playTape();
    return follow(site, receiver, first, second);
  }
  if (watched) tapeFoundMember(site, place, key, found, value);
  for (let index = 0; index < next.length; index++) tapeRead(next[index]!, value, first, second);
}

/** `this.name = value` as in the last tape, which is most of what constructors do. */
export function tapeExpectedWrite(site: LiveSite, root: unknown, value: unknown): boolean {
  const { cell } = tape;
  const expected =
    cell.site === site &&
    site.isDirect &&
    cell.hook === taped.WRITE_MEMBER &&
    cell.place.object === root;
  return expected && cell.facts === valueFlags(value) && advance(cell, value);
}

/** Like `write`, to which it hands over when there is no tape to put the step on. */
export function tapeWrite(
  site: LiveSite,
  receiver: unknown,
  value: unknown,
  first: unknown,
  second: unknown,
): void {
  if (!hasRoom()) {
    playTape();
    return write(site, receiver, value, first, second);
  }
  const place = placeOf(receiver);
  const key = place === NOWHERE ? undefined : keyOf(site, first, second);
  if (key !== undefined) putMember(taped.WRITE_MEMBER, site, place, valueFlags(value), key, value);
}

export function tapeEscape(
  site: LiveSite,
  value: unknown,
  root: unknown,
  holder: unknown,
): boolean {
  if (!hasRoom()) return false;
  const place = placeOf(value);
  if (place !== NOWHERE) put(taped.HAND_OUT, site, place, +(root === value), root).extra = holder;
  return true;
}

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
  canNest,
  type Cell,
  closeSpanAt,
  hasRoom,
  nextPlace,
  NOWHERE,
  openSpanAt,
  type Place,
  placeOf,
  put,
  startTape,
  tape,
} from './tape.ts';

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
  if (!hasRoom()) return false;
  put(hook, site, NOWHERE, 0, value);
  return true;
}

/** The recorder learns some things by looking at the object as it is, which a tape cannot give back. */
function canTape(classSite: LiveSite, info: ClassInfo): boolean {
  return (
    info.started >= DETAILED_CONSTRUCTIONS && info.plain && !info.opaque && classSite.isPlainClass
  );
}

/** Puts a step that can be a construction's first, if it can. */
function putOpening(
  hook: number,
  site: LiveSite,
  facts: number,
  value: unknown,
  target: unknown,
  self: unknown,
): Cell | undefined {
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
  if (place === NOWHERE && self !== undefined) place = nextPlace(self as object);
  const cell = put(hook, site, place, facts, value, info.hash >> 1);
  cell.extra = target;
  return cell;
}

export function tapeConstruct(
  site: LiveSite,
  target: unknown,
  args: IArguments,
  self: unknown,
): Cell | undefined {
  const cell = putOpening(taped.CONSTRUCT, site, givenArguments(args), args, target, self);
  return cell && openSpanAt(cell, self === undefined);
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
  const cell = putOpening(taped.BEGIN_DEFAULT, site, 0, undefined, target, self);
  if (cell) openSpanAt(cell);
  return cell !== undefined;
}

function innermost(): Cell | undefined {
  return hasRoom() ? tape.cell.span : undefined;
}

export function tapeEndDefault(site: LiveSite, value: unknown): boolean {
  if (innermost()?.site !== site) return false;
  closeSpanAt(put(taped.END_DEFAULT, site, NOWHERE, +(value === undefined), value));
  return true;
}

export function tapeEndSuper(site: LiveSite, self: unknown, span: Cell): boolean {
  const place = innermost() === span ? placeOf(self) : NOWHERE;
  if (place === NOWHERE) return false;
  put(taped.END_SUPER, site, place, 0, undefined).next.awaitsSuper = false;
  return true;
}

function putDerivedField(site: LiveSite, self: unknown): Cell | undefined {
  const place = canNest() ? placeOf(self) : NOWHERE;
  return place === NOWHERE ? undefined : put(taped.BEGIN_FIELD, site, place, 0, undefined);
}

export function tapeBeginField(site: LiveSite, self: unknown): boolean {
  if (self === undefined) return false;
  const cell = site.owner!.derived
    ? putDerivedField(site, self)
    : putOpening(taped.BEGIN_FIELD, site, 0, undefined, undefined, self);
  if (cell) openSpanAt(cell);
  return cell !== undefined;
}

/** Only if neither this field nor those without hooks that follow it replace anything. */
export function tapeEndField(site: LiveSite, value: unknown): boolean {
  const span = innermost();
  if (span?.site !== site) return false;
  const { fields } = site.owner!;
  let index = site.order;
  do {
    const { key, isPrivate } = fields[index]!;
    if (key === undefined || (!isPrivate && key in span.place.object!)) return false;
  } while (++index < fields.length && fields[index]!.silent);
  closeSpanAt(put(taped.END_FIELD, site, NOWHERE, valueFlags(value), value));
  return true;
}

export function tapeCall(site: LiveSite, self: unknown): Cell | undefined {
  return canNest() ? openSpanAt(put(taped.CALL, site, placeOf(self), 0, undefined)) : undefined;
}

export function tapeLeave(span: Cell, result: unknown): boolean {
  if (innermost() !== span || result === span) return false;
  const constructs = span.hook === taped.CONSTRUCT;
  if (constructs && (result !== undefined || tape.cell.awaitsSuper)) return false;
  closeSpanAt(put(taped.LEAVE, span.site!, NOWHERE, +(result === undefined), result));
  if (constructs && span.depth === 0) finishTape();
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

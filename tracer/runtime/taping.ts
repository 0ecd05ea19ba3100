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
import {
  addObject,
  BEGIN_DEFAULT,
  BEGIN_FIELD,
  CALL,
  canNest,
  CONSTRUCT,
  CREATING,
  END_DEFAULT,
  END_FIELD,
  END_SUPER,
  FACTS_SHIFT,
  HAND_OUT,
  hasRoom,
  LEAVE,
  LITERAL_DEFAULT,
  OBJECT_SHIFT,
  objects,
  placeOf,
  put,
  putDetail,
  READ_MEMBER,
  startTape,
  takeTicket,
  tape,
  type Ticket,
  tickets,
  WRITE_MEMBER,
} from './tape.ts';

function putMember(code: number, site: LiveSite, key: Key, value: unknown): void {
  put(code, site, value);
  if (site.slot >= 0) putDetail(hashKey(key), key);
}

/** A step that needs no look at any object. */
export function tapePlain(hook: number, site: LiveSite, value: unknown): boolean {
  if (!tape.running || !hasRoom()) return false;
  put(hook, site, value);
  return true;
}

/** The recorder learns some things by looking at the object as it is, which a tape cannot give back. */
function canTape(classSite: LiveSite, info: ClassInfo): boolean {
  return (
    info.started >= DETAILED_CONSTRUCTIONS && info.plain && !info.opaque && classSite.isPlainClass
  );
}

/** Puts a step that can be a construction's first. Gives the object's place, or -1 if it cannot. */
function putOpening(
  code: number,
  site: LiveSite,
  value: unknown,
  target: unknown,
  self: unknown,
): number {
  const { running } = tape;
  if (running ? !canNest() : state.on) return -1;
  const classSite = site.owner!;
  const constructorSite = classSite.constructorSite!;
  const isKnown = target !== undefined && constructorSite.lastTarget === target;
  const info = isKnown
    ? constructorSite.lastInfo!
    : infoOfConstruction(constructorSite, target, self);
  if (!canTape(classSite, info)) return -1;
  if (!running) {
    scheduleEndOfTurn();
    const origin = takeNewSite(target, info);
    startTape();
    if (origin) put(CREATING, origin, undefined);
  }
  const place = self === undefined ? 0 : placeOf(self) || addObject(self as object);
  put(code | (place << OBJECT_SHIFT), site, value);
  putDetail(info.hash, target);
  return place;
}

export function tapeConstruct(
  site: LiveSite,
  target: unknown,
  args: IArguments,
  self: unknown,
): Ticket | undefined {
  const place = putOpening(
    CONSTRUCT | (givenArguments(args) << FACTS_SHIFT),
    site,
    args,
    target,
    self,
  );
  if (place < 0) return undefined;
  const ticket = takeTicket(site, place);
  ticket.awaitsSuper = self === undefined;
  return ticket;
}

export function tapeDefault(
  site: LiveSite,
  literal: boolean,
  value: unknown,
  target: unknown,
  self: unknown,
): boolean {
  const place = putOpening(literal ? LITERAL_DEFAULT : BEGIN_DEFAULT, site, value, target, self);
  if (place >= 0 && !literal) takeTicket(site, place);
  return place >= 0;
}

function isInnermost(site: LiveSite): boolean {
  return tape.running && hasRoom() && tape.depth > 0 && tickets[tape.depth - 1]!.site === site;
}

export function tapeEndDefault(site: LiveSite, value: unknown): boolean {
  if (!isInnermost(site)) return false;
  tape.depth--;
  put(END_DEFAULT | (+(value === undefined) << FACTS_SHIFT), site, value);
  return true;
}

export function tapeEndSuper(site: LiveSite, self: unknown, ticket: Ticket): boolean {
  const place = isInnermost(ticket.site) && tickets[tape.depth - 1] === ticket ? placeOf(self) : 0;
  if (place === 0) return false;
  ticket.awaitsSuper = false;
  put(END_SUPER | (place << OBJECT_SHIFT), site, undefined);
  return true;
}

export function tapeBeginField(site: LiveSite, self: unknown): boolean {
  if (self === undefined) return false;
  const { derived } = site.owner!;
  const place = !derived
    ? putOpening(BEGIN_FIELD, site, undefined, undefined, self)
    : tape.running && canNest()
      ? placeOf(self)
      : 0;
  if (place <= 0) return false;
  if (derived) put(BEGIN_FIELD | (place << OBJECT_SHIFT), site, undefined);
  takeTicket(site, place);
  return true;
}

/** Only if neither this field nor those without hooks that follow it replace anything. */
export function tapeEndField(site: LiveSite, value: unknown): boolean {
  if (!isInnermost(site)) return false;
  const object = objects[tickets[tape.depth - 1]!.object]!;
  const { fields } = site.owner!;
  let index = site.order;
  do {
    const { key, isPrivate } = fields[index]!;
    if (key === undefined || (!isPrivate && key in object)) return false;
  } while (++index < fields.length && fields[index]!.silent);
  tape.depth--;
  put(END_FIELD | (valueFlags(value) << FACTS_SHIFT), site, value);
  return true;
}

export function tapeCall(site: LiveSite, self: unknown): Ticket | undefined {
  if (!tape.running || !canNest()) return undefined;
  const place = placeOf(self);
  put(CALL | (place << OBJECT_SHIFT), site, undefined);
  return takeTicket(site, place);
}

export function tapeLeave(ticket: Ticket, result: unknown): boolean {
  const { site } = ticket;
  if (result === ticket || tickets[tape.depth - 1] !== ticket || !hasRoom()) return false;
  const constructs = site.isConstructor;
  if (constructs && (result !== undefined || ticket.awaitsSuper)) return false;
  put(LEAVE | (+(result === undefined) << FACTS_SHIFT), site, result);
  if (--tape.depth === 0 && constructs) finishTape();
  return true;
}

/** `found` is SET or INHERITED. */
export function tapeFoundMember(
  site: LiveSite,
  place: number,
  key: Key,
  found: number,
  value: unknown,
): void {
  putMember(READ_MEMBER | (place << OBJECT_SHIFT) | (found << FACTS_SHIFT), site, key, value);
}

/** Like `follow`, to which it hands over at the first member that is not plainly there. */
export function tapeRead(site: LiveSite, receiver: unknown, first: unknown, second: unknown): void {
  if (!tape.running) return follow(site, receiver, first, second);
  const place = placeOf(receiver);
  const { next } = site;
  const key = place > 0 || next.length > 0 ? keyOf(site, first, second) : undefined;
  if (key === undefined || !isObject(receiver)) return;
  const found = place > 0 ? peek(receiver, key, true) : SET;
  const value = place > 0 ? peeked.value : ownValue(receiver, key);
  if ((found !== SET && found !== INHERITED) || value === undefined || !hasRoom()) {
    playTape();
    return follow(site, receiver, first, second);
  }
  if (place > 0) tapeFoundMember(site, place, key, found, value);
  for (let index = 0; index < next.length; index++) tapeRead(next[index]!, value, first, second);
}

/** `this.name = value`, which is most of what constructors do. */
export function tapeOwnWrite(site: LiveSite, receiver: unknown, value: unknown): boolean {
  const place = tape.running && site.isDirect && hasRoom() ? placeOf(receiver) : 0;
  if (place === 0) return false;
  put(WRITE_MEMBER | (place << OBJECT_SHIFT) | (valueFlags(value) << FACTS_SHIFT), site, value);
  return true;
}

/** Like `write`, to which it hands over when there is no tape to put the step on. */
export function tapeWrite(
  site: LiveSite,
  receiver: unknown,
  value: unknown,
  first: unknown,
  second: unknown,
): void {
  if (!tape.running || !hasRoom()) {
    playTape();
    return write(site, receiver, value, first, second);
  }
  const place = placeOf(receiver);
  const key = place > 0 ? keyOf(site, first, second) : undefined;
  const code = WRITE_MEMBER | (place << OBJECT_SHIFT) | (valueFlags(value) << FACTS_SHIFT);
  if (key !== undefined) putMember(code, site, key, value);
}

export function tapeEscape(
  site: LiveSite,
  value: unknown,
  root: unknown,
  holder: unknown,
): boolean {
  if (!tape.running || !hasRoom()) return false;
  const place = placeOf(value);
  if (place === 0) return true;

  put(HAND_OUT | (place << OBJECT_SHIFT) | (+(root === value) << FACTS_SHIFT), site, root);
  putDetail(0, holder);
  return true;
}

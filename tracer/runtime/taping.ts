/** The hooks' fast forms. Each says whether it could put the step on the tape; see tape.ts. */
import { imul, isObject } from './builtins.ts';
import { type ClassInfo, infoOfConstruction } from './class-info.ts';
import { givenArguments } from './constructors.ts';
import { takeNewSite } from './creation.ts';
import { hashKey, type Key } from './hash.ts';
import { scheduleEndOfTurn } from './host.ts';
import { DETAILED_CONSTRUCTIONS } from './limits.ts';
import { valueFlags } from './log.ts';
import { follow, keyOf } from './members.ts';
import { INHERITED, ownValue, peek, peeked, SET } from './peek.ts';
import { finishTape, playTape } from './playback.ts';
import type { LiveSite } from './site.ts';
import { state } from './state.ts';
import {
  addObject,
  BEGIN_DEFAULT,
  BEGIN_FIELD,
  CALL,
  codes,
  CONSTRUCT,
  CREATING,
  END_DEFAULT,
  END_FIELD,
  END_SUPER,
  extras,
  FACTS_SHIFT,
  HAND_OUT,
  hashes,
  hasRoom,
  LEAVE,
  LITERAL_DEFAULT,
  OBJECT_SHIFT,
  objects,
  placeOf,
  READ_MEMBER,
  sites,
  startTape,
  takeTicket,
  tape,
  type Ticket,
  tickets,
  values,
  WRITE_MEMBER,
} from './tape.ts';

function addFact(first: number, second: number): void {
  const hash = imul(hashes[0]! ^ first, 0x9e3779b1) + second;
  const other = imul(hashes[1]! ^ second, 0x85ebca6b) + first;
  hashes[0] = hash ^ (hash >>> 15);
  hashes[1] = other ^ (other >>> 13);
}

function put(code: number, site: LiveSite, value: unknown): void {
  const at = tape.length++;
  codes[at] = code;
  sites[at] = site;
  values[at] = value;
  addFact(site.hash, code);
}

function putMember(code: number, site: LiveSite, key: Key, value: unknown): void {
  if (site.slot >= 0) {
    extras[tape.length] = key;
    addFact(hashKey(key), 0);
  }
  put(code, site, value);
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

/** For any hook that can be a construction's first. Gives the object's place, or -1. */
function join(classSite: LiveSite, target: unknown, self: unknown): number {
  if (state.on && !(tape.running && hasRoom())) return -1;
  const info = infoOfConstruction(classSite.constructorSite!, target, self);
  if (!canTape(classSite, info)) return -1;
  if (!tape.running) {
    scheduleEndOfTurn();
    const origin = takeNewSite(target, info);
    startTape();
    if (origin) put(CREATING, origin, undefined);
  }
  addFact(info.hash, 0);
  extras[tape.length] = target;
  if (self === undefined) return 0;
  return objects[tape.recent] === self ? tape.recent : placeOf(self) || addObject(self as object);
}

export function tapeConstruct(
  site: LiveSite,
  target: unknown,
  args: IArguments,
  self: unknown,
): Ticket | undefined {
  const place = join(site.owner!, target, self);
  if (place < 0) return undefined;
  addFact(givenArguments(args), 0);
  put(CONSTRUCT | (place << OBJECT_SHIFT), site, args);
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
  const place = join(site.owner!, target, self);
  if (place < 0) return false;
  put((literal ? LITERAL_DEFAULT : BEGIN_DEFAULT) | (place << OBJECT_SHIFT), site, value);
  if (!literal) takeTicket(site, place);
  return true;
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
  const classSite = site.owner!;
  if (self === undefined) return false;
  const ready = tape.running && hasRoom();
  const place = !classSite.derived ? join(classSite, undefined, self) : ready ? placeOf(self) : 0;
  if (place <= 0) return false;
  put(BEGIN_FIELD | (place << OBJECT_SHIFT), site, undefined);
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
  if (!tape.running || !hasRoom()) return undefined;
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

export function tapeWrite(
  site: LiveSite,
  receiver: unknown,
  value: unknown,
  first: unknown,
  second: unknown,
): boolean {
  if (!hasRoom()) return false;
  const place = placeOf(receiver);
  const key = place > 0 ? keyOf(site, first, second) : undefined;
  const code = WRITE_MEMBER | (place << OBJECT_SHIFT) | (valueFlags(value) << FACTS_SHIFT);
  if (key !== undefined) putMember(code, site, key, value);
  return true;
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
  extras[tape.length] = holder;
  put(HAND_OUT | (place << OBJECT_SHIFT) | (+(root === value) << FACTS_SHIFT), site, root);
  return true;
}

/** Which objects and variables the followed name is about, and what each held when last seen. */
import type { History } from '../../trace/format.ts';
import {
  append,
  findLast,
  getPrototypeOf,
  isObject,
  join,
  mapList,
  SafeMap,
  SafeWeakMap,
  sameValue,
  some,
} from '../builtins.ts';
import { hashKey } from '../hash.ts';
import { infoOfPrototype, siteOfClass } from '../inspect/classes.ts';
import { Found, nameOf, ownValue, peek, peeked, takePeeked } from '../inspect/peek.ts';
import { nameOfMember } from '../inspect/privacy.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { LiveSite, SiteTable } from '../sites.ts';
import { ABSENT, HIDDEN, isMarker, Log, Manner, type Op, UNINITIALIZED } from './log.ts';
import type { FollowHeader, Reader } from './protocol.ts';

const MAX_OTHER_OWNERS = 50;
const Reference = globalThis.WeakRef;

export const followed: { header: FollowHeader | undefined; member: string } = {
  header: undefined,
  member: '',
};
export const otherOwners = new SafeMap<string, true>();

export interface Subject {
  log: Log;
  /** What the object itself held: a value, `ABSENT`, or `HIDDEN` for an accessor. */
  held: unknown;
}

/** What the last `look` found on the object itself, and the object that has the member. */
export const seen: { own: unknown; holder: object | undefined } = {
  own: ABSENT,
  holder: undefined,
};

/** The member's value, or a marker. It runs none of the program's code. */
export function look(object: object, key: string | symbol, reader?: Reader): unknown {
  seen.holder = undefined;
  if (reader !== undefined) {
    try {
      return (seen.own = reader(object));
    } catch {
      seen.own = ABSENT;
      return UNINITIALIZED;
    }
  }
  seen.own = ABSENT;
  if (isProxy(object)) return HIDDEN;
  const found = peek(object, key, false);
  const { holder } = peeked;
  const data = takePeeked();
  const isHidden = found === Found.Accessor || found === Found.Unknown;
  const value = isHidden ? HIDDEN : found === Found.Absent ? ABSENT : data;
  if (found === Found.Accessor) seen.holder = holder;
  if (holder === object) seen.own = value;
  return value;
}

/** What the last `look` found on the object itself, which is then let go of. */
export function takeOwn(): unknown {
  const { own } = seen;
  seen.own = ABSENT;
  return own;
}

export function valueAt(object: object, key: string | symbol): unknown {
  const value = look(object, key);
  takeOwn();
  seen.holder = undefined;
  return value;
}

export function record(
  { log }: Subject,
  object: object | undefined,
  op: Op,
  site: LiveSite | undefined,
  value: unknown,
  manner: Manner = Manner.Plain,
): void {
  // The value in `password.value`, or in `{ name: 'password', value }`, goes by that name.
  const name = site?.hints.follow!.secretName ?? nameOfMember(object, followed.member);
  const isNew = log.add(op, site, value, manner, name);
  if (isNew && object && log.kind !== 'variable') log.object ??= new Reference(object);
}

/** Records the change that has left the object with `own`, if there was one. */
export function noticeChange(
  subject: Subject,
  object: object,
  own: unknown,
  site?: LiveSite,
): void {
  if (sameValue(subject.held, own)) return;
  subject.held = own;
  if (own === ABSENT) record(subject, object, 'delete', site, ABSENT);
  else record(subject, object, 'write', site, own, own === HIDDEN ? Manner.Accessor : Manner.Plain);
}

interface Owners {
  kind: History['kind'];
  names: string[];
  hash: number;
  isWanted: boolean;
}

function ownersOf(kind: History['kind'], names: string[]): Owners {
  const { owner } = followed.header!;
  const isWanted = owner === undefined || some(names, (name) => name === owner);
  if (!isWanted && kind !== 'object' && otherOwners.size < MAX_OTHER_OWNERS)
    otherOwners.set(names[0] ?? '', true);
  return { kind, names, hash: hashKey(kind + join(names)), isWanted };
}

function classesOf(prototype: object): string[] {
  const { chain } = infoOfPrototype(prototype);
  return mapList(chain, (_, index) => chain[chain.length - 1 - index]!.name);
}

function basesOf(constructor: object): string[] {
  const names: string[] = [];
  let each: unknown = constructor;
  for (; typeof each === 'function' && !isProxy(each); each = getPrototypeOf(each)) {
    const name = siteOfClass(each)?.facts.name ?? nameOf(each);
    if (name !== '') append(names, name);
  }
  return names;
}

const byPrototype = new SafeWeakMap<object, Owners | null>();
const byReceiver = new SafeMap<string, Owners>();

/** Null for a plain object. */
function classOwners(object: object): Owners | null {
  if (isProxy(object)) return null;
  if (typeof object === 'function') return ownersOf('static', basesOf(object));
  if (ownValue(ownValue(object, 'constructor'), 'prototype') === object)
    return ownersOf('prototype', classesOf(object));
  const prototype = getPrototypeOf(object);
  if (prototype === null) return null;
  let owners = byPrototype.get(prototype);
  if (owners === undefined) {
    const names = classesOf(prototype);
    byPrototype.set(prototype, (owners = names.length > 0 ? ownersOf('instance', names) : null));
  }
  return owners;
}

function receiverOwners(site: LiveSite): Owners {
  const { receiver = '', self } = site.hints.follow!;
  const key = self ? ` ${receiver}` : receiver;
  let owners = byReceiver.get(key);
  if (owners === undefined) {
    // A class's own code may run on a Proxy of its object, as under Vue.
    owners = ownersOf(self && receiver ? 'instance' : 'object', receiver ? [receiver] : []);
    byReceiver.set(key, owners);
  }
  return owners;
}

const subjects = new SafeWeakMap<object, Subject>();
/** Classes and prototypes that are not wanted, which take long to tell. */
const unwanted = new SafeWeakMap<object, true>();

export const knownSubject = (object: object): Subject | undefined => subjects.get(object);

/** Undefined if the name that was asked for is not about this object. */
export function subjectOf(object: object, site: LiveSite): Subject | undefined {
  let subject = subjects.get(object);
  if (subject !== undefined) return subject;
  let owners = unwanted.has(object) ? null : classOwners(object);
  // `config.port` also means what the code calls `config`.
  const isNamed = site.hints.follow!.receiver === followed.header!.owner;
  if (owners === null) owners = receiverOwners(site);
  if (!owners.isWanted && !isNamed) {
    if (owners.kind === 'static' || owners.kind === 'prototype') unwanted.set(object, true);
    return undefined;
  }
  subject = { log: new Log(owners.kind, owners.names, owners.hash), held: ABSENT };
  subjects.set(object, subject);
  return subject;
}

/** Starts from what the process was given, so that a later value counts as a change. */
export function watchEnvironment(): void {
  const { owner } = followed.header!;
  // Deno asks the user before it shows a variable.
  const realm = ('Deno' in globalThis ? {} : globalThis) as { process?: unknown };
  const variables = ownValue(realm.process, 'env');
  if (!isObject(variables) || (owner !== undefined && owner !== 'process.env')) return;
  look(variables, followed.member);
  subjects.set(variables, { log: new Log('environment', ['process.env']), held: takeOwn() });
}

let unknown: Subject | undefined;

/** Takes the reads whose object cannot be seen. */
export const unknownSubject = (): Subject =>
  (unknown ??= { log: new Log('unknown', []), held: ABSENT });

const newVariable = (): Subject => ({ log: new Log('variable', []), held: UNINITIALIZED });
const variables = new SafeMap<SiteTable, Subject>();
const exported: SiteTable[] = [];
/** An import that no module has declared yet, as in a cycle. The next one to export it adopts it. */
let awaited: Subject | undefined;
let foreign: Subject | undefined;

/** `value` tells apart the modules that export the same name. */
export function variableOf(site: LiveSite, value: unknown): Subject {
  const { table, hints } = site;
  const { variable, access } = hints.follow!;
  if (variable === 'imported') {
    const holds = (each: SiteTable): boolean => sameValue(variables.get(each)!.held, value);
    const index = findLast(exported, holds);
    if (index >= 0) return variables.get(exported[index]!)!;
    return value === undefined || isMarker(value)
      ? (awaited ??= newVariable())
      : (foreign ??= newVariable());
  }
  let subject = variables.get(table);
  // A test runner evaluates a module again for each test file.
  const runsAgain =
    access === 'declare' && subject && some(subject.log.entries, (entry) => entry.site === site);
  if (subject !== undefined && !runsAgain) return subject;
  if (subject === undefined && variable === 'exported') append(exported, table);
  subject = (variable === 'exported' && awaited) || newVariable();
  if (subject === awaited) awaited = undefined;
  variables.set(table, subject);
  return subject;
}

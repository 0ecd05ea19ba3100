/** Getting and setting members, and what counts as unset. */
import { giveUp } from '../record/log.ts';
import { isTraced, logPrototype, logRead, logWrite } from '../record/steps.ts';
import {
  ABSENT,
  Accessor,
  type At,
  Fn,
  isNullish,
  isPrimitive,
  isPrivate,
  itemAt,
  type Key,
  type List,
  listOf,
  nameOfKey,
  Obj,
  type Slot,
  Unknown,
  unknown,
  UNKNOWN_LIST,
  type Value,
} from '../values.ts';
import { call } from './calls.ts';
import { declarationOf } from './declared.ts';
import { handOver, open } from './escapes.ts';
import { failure } from './exits.ts';
import { readCell } from './names.ts';
import { MAX_ITEMS, type Walk } from './walk.ts';

export interface Found {
  content: Slot['value'];
  holder: Obj | undefined;
  /** It is absent as far as the walk has seen, but unread code may have set it. */
  isAssumed: boolean;
}

export function lookUp(object: Obj | undefined, key: Key): Found {
  let isOpen = false;
  for (let holder = object; holder; holder = holder.parent) {
    const content = holder.own(key);
    if (content !== ABSENT) return { content, holder, isAssumed: false };
    if (isPrivate(key)) break;
    isOpen ||= holder.open.value !== false || holder.proto.value instanceof Unknown;
  }
  return { content: ABSENT, holder: undefined, isAssumed: isOpen };
}

/** The value that a package gives, once it has been read. */
export function loaded(walk: Walk, value: Value): Value {
  for (let hops = 0; value instanceof Unknown && value.load && hops < 16; hops++)
    value = value.load(walk);
  return value;
}

/** Looks a member up, and gives an unknown value where "absent" might be wrong. */
export function find(walk: Walk, object: Obj, key: Key, start: Obj | undefined = object): Found {
  const found = lookUp(start, key);
  const { content, isAssumed: isOpen } = found;
  const { building } = object;
  const unsure = (isBuiltin: boolean = false): Found => ({
    content: unknown({ isBuiltin }),
    holder: undefined,
    isAssumed: true,
  });
  // `Config.url = null` at the top level is there to be set before anything is constructed.
  const mayHaveChanged = walk.isOld(object) && !object.isFrozen && !object.isBuiltin;
  // `class Struct { size: number; … }` is only ever made through subclasses, which supply `size`.
  const isForSubclasses = (): boolean =>
    walk.imaginedAt !== undefined &&
    !!building?.chain.at(-1)!.isExtended &&
    declarationOf(building, key) === 'declared';
  if (content === undefined && isForSubclasses()) return unsure();
  if (content !== ABSENT) return mayHaveChanged && !content ? unsure() : found;
  if (isPrivate(key)) return found;
  if (!building) return isOpen || mayHaveChanged ? unsure(object.isBuiltin) : found;

  const declared = declarationOf(building, key);
  const [root] = building.chain;
  // Had unread code set such a member, its initializer would wipe that. Only a base may own it.
  if (declared === 'promised')
    return {
      ...found,
      isAssumed: object.open.value === 'data' || (root!.isStandIn && !root!.isBuiltin),
    };
  if (isOpen) return unsure(root!.isBuiltin);
  // A subclass, a mixin or a plugin may supply it, as with an abstract method in JavaScript.
  return (!declared && walk.imaginedAt !== undefined) || isForSubclasses() ? unsure() : found;
}

export function itemsOf(walk: Walk, value: Value): List {
  if (typeof value === 'string') return listOf(...value.slice(0, MAX_ITEMS));
  if (!(value instanceof Obj) || !value.collection) return UNKNOWN_LIST;
  const { list, collection } = value;
  const isRegistry = collection.kind !== 'array' || list.items.length === 0;
  return isRegistry && walk.isOld(value) ? { items: list.items, more: true } : list;
}

export function setItems(walk: Walk, object: Obj, list: List): void {
  walk.heap.write(object.collection!.list, list.items.length > MAX_ITEMS ? new Unknown() : list);
}

const indexOf = (key: Key): number | undefined =>
  typeof key === 'string' && /^\d+$/.test(key) ? Number(key) : undefined;

function getOfUnknown(target: Unknown, key: Key): Value {
  if (!target.load) return target.part(key);
  // A compiler's `_interopRequireDefault(require('lib'))` then leaves the package as it is.
  if (key === '__esModule') return true;
  const part = target.part(key);
  part.load ??= (walk) => {
    const whole = loaded(walk, target);
    if (!(whole instanceof Obj))
      return unknown({ isBuiltin: whole instanceof Unknown && whole.isBuiltin });
    const isPlain = key === 'default' && !whole.exported && whole.own('__esModule') === ABSENT;
    return isPlain ? whole : get(walk, whole, key);
  };
  return part;
}

/** `start` is where the search begins, for `super.name`. */
export function get(walk: Walk, target: Value, key: Key | Unknown, at?: At, start?: Obj): Value {
  if (isNullish(target)) {
    const reading = key instanceof Unknown ? '' : ` (reading '${nameOfKey(key)}')`;
    throw failure('TypeError', `Cannot read properties of ${target}${reading}`);
  }
  if (key instanceof Unknown)
    return unknown({ isGiven: target instanceof Unknown && target.isGiven });
  if (target instanceof Unknown) return getOfUnknown(target, key);
  if (isPrimitive(target)) return walk.realm.memberOfPrimitive(target, key);
  if (target.exported && typeof key === 'string')
    return readCell(walk, target.exported(walk, key), at);
  if (target.collection) {
    const { kind } = target.collection;
    const list = itemsOf(walk, target);
    if (key === (kind === 'array' ? 'length' : 'size'))
      return list.more ? unknown({ isSet: true }) : list.items.length / (kind === 'map' ? 2 : 1);
    const index = kind === 'array' ? indexOf(key) : undefined;
    if (index !== undefined) return itemAt(list, index);
  }
  if (key === '__proto__') return target.proto.value;
  if (key === 'name' && target instanceof Fn && target.own(key) === ABSENT) return target.name;

  const answer =
    target.building && at && !start && walk.storage?.read(walk, target.building, key, at);
  const found = answer
    ? { content: answer.value, holder: target, isAssumed: false }
    : find(walk, target, key, start);
  const { content } = found;
  // Calling the base's method is no read worth a step.
  if (target.building && isTraced(at) && !(start && content !== ABSENT))
    logRead(walk, target.building, key, found, at);
  if (content instanceof Accessor)
    return content.get === undefined ? undefined : call(walk, content.get, target, listOf(), at);
  if (content !== ABSENT) return content as Value;
  if (!isPrivate(key)) return undefined;
  if (!target.building) return new Unknown();
  throw failure(
    'TypeError',
    `Cannot read private member ${nameOfKey(key)} from an object whose class did not declare it`,
  );
}

export function setPrototype(walk: Walk, target: Value, prototype: Value): void {
  if (!(target instanceof Obj) || target.isBuiltin) return;
  if (target.building) logPrototype(walk, target.building, prototype);
  for (let each = prototype; each instanceof Obj; each = each.parent) if (each === target) return;
  const isValid = prototype instanceof Obj || prototype === null;
  walk.heap.write(target.proto, isValid ? prototype : new Unknown());
}

function setItem(walk: Walk, array: Obj, key: Key, value: Value): boolean {
  const index = indexOf(key);
  if (index === undefined && key !== 'length') return false;
  const { items, more } = array.list;
  if (index !== undefined && (index < items.length || (index === items.length && !more)))
    setItems(walk, array, { items: items.toSpliced(index, 1, value), more });
  else setItems(walk, array, key === 'length' && value === 0 ? listOf() : UNKNOWN_LIST);
  return true;
}

export function set(
  walk: Walk,
  target: Value,
  key: Key | Unknown,
  value: Value,
  at?: At,
  start?: Obj,
): void {
  if (isNullish(target)) throw failure('TypeError', `Cannot set properties of ${target}`);
  if (isPrimitive(target)) return;
  if (target instanceof Unknown) return handOver(walk, [target, value]);
  if (key instanceof Unknown) {
    if (!key.isGiven) giveUp(walk, target.building, 'it sets a member whose name is unknown');
    return open(walk, target, key.isGiven ? 'data' : 'code');
  }
  if (key === '__proto__') return setPrototype(walk, target, value);
  if (target.collection?.kind === 'array' && setItem(walk, target, key, value)) return;
  const found = lookUp(start ?? target, key);
  const { content } = found;
  const { building } = target;
  if (building && at) walk.storage?.store(walk, building, key, value, at.node);
  if (building && content === ABSENT && isPrivate(key) && !walk.storage) {
    if (isTraced(at)) logRead(walk, building, key, found, at);
    throw failure(
      'TypeError',
      `Cannot write private member ${nameOfKey(key)} to an object whose class did not declare it`,
    );
  }
  if (building) logWrite(walk, building, key, value, found, at);
  if (!(content instanceof Accessor)) walk.heap.write(target.slot(key), value);
  else if (content.set !== undefined) call(walk, content.set, target, listOf(value), at);
}

/** Puts a member on the object itself, past any setter. */
export function defineOwn(
  walk: Walk,
  target: Obj,
  key: Key,
  content: Value | Accessor,
  isEnumerable: boolean = true,
): void {
  if (target.building)
    logWrite(walk, target.building, key, content, lookUp(target, key), undefined, true);
  const slot = target.slot(key);
  slot.isEnumerable = isEnumerable;
  walk.heap.write(slot, content);
}

export function has(walk: Walk, target: Value, key: Key | Unknown, isOwn: boolean, at?: At): Value {
  if (!(target instanceof Obj) || key instanceof Unknown || target.collection) return new Unknown();
  const found = find(walk, target, key);
  if (target.building && isTraced(at)) logRead(walk, target.building, key, found, at);
  const { content, holder } = found;
  if (content instanceof Unknown && (!holder || content.merged)) return new Unknown();
  return content !== ABSENT && (!isOwn || holder === target);
}

/** The object's own keys. */
export function keysOf(walk: Walk, target: Value, all: boolean = false): List {
  if (target instanceof Unknown) return UNKNOWN_LIST;
  if (!(target instanceof Obj)) return listOf();
  if (target.collection?.kind === 'array') {
    const { items, more } = itemsOf(walk, target);
    return { items: items.map((_, index) => String(index)), more };
  }
  const items: Key[] = [];
  for (const [key, { value, isEnumerable }] of target.slots)
    if (value !== ABSENT && typeof key === 'string' && (all || isEnumerable)) items.push(key);
  return { items, more: target.open.value !== false || (items.length === 0 && walk.isOld(target)) };
}

export const holdsGivenData = (value: Value): boolean =>
  value instanceof Unknown ? value.isGiven : value instanceof Obj && value.open.value === 'data';

/** `Object.assign(target, source)`, or with `defines`, `{ ...source }`. */
export function copy(walk: Walk, target: Value, source: Value, defines: boolean = false): void {
  const { items, more } = keysOf(walk, source);
  for (const key of items as Key[]) {
    const value = get(walk, source, key);
    if (defines) defineOwn(walk, target as Obj, key, value);
    else set(walk, target, key, value);
  }
  if (more && target instanceof Obj) open(walk, target, holdsGivenData(source) ? 'data' : 'code');
}

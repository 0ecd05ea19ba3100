/**
 * Built-ins, kept from before the program can replace them. For the same reason the recorder uses no
 * iterator, spread or array method, and no regular expression (which would change `RegExp.$1`).
 */

type Uncurried<This, Args extends unknown[], Result> = (self: This, ...args: Args) => Result;

const { call } = Function.prototype;
const uncurry = <This, Args extends unknown[], Result>(
  method: (...args: Args) => Result,
): Uncurried<This, Args, Result> => call.bind(method) as Uncurried<This, Args, Result>;
const getter = (prototype: object, key: string): Uncurried<unknown, [], number> =>
  uncurry(Object.getOwnPropertyDescriptor(prototype, key)!.get!);

export const { assign, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, hasOwn } = Object;
export const sameValue = Object.is;
export const { construct, apply, ownKeys } = Reflect;
export const { isArray } = Array;
export const { isView } = ArrayBuffer;
export const { imul } = Math;
export const { parse: parseJson, stringify } = JSON;
export const toText = String;

export const isEnumerable = uncurry(Object.prototype.propertyIsEnumerable);
export const sourceOf = uncurry(Function.prototype.toString);
export const charCodeAt = uncurry(String.prototype.charCodeAt);
export const indexOf = uncurry(String.prototype.indexOf);
export const lastIndexOf = uncurry(String.prototype.lastIndexOf);
const repeat = uncurry(String.prototype.repeat);
export const slice = uncurry(String.prototype.slice);
export const toLowerCase = uncurry(String.prototype.toLowerCase);
export const join = uncurry(Array.prototype.join);
export const mapSize = getter(Map.prototype, 'size');
export const setSize = getter(Set.prototype, 'size');
export const mapForEach = uncurry(Map.prototype.forEach);
export const setForEach = uncurry(Set.prototype.forEach);

function shield<Base extends { prototype: object }>(safe: Base, original: Base): void {
  for (const key of ownKeys(original.prototype)) {
    if (key === 'constructor') continue;
    defineProperty(safe.prototype, key, getOwnPropertyDescriptor(original.prototype, key)!);
  }
}

// The explicit constructors avoid the array iterator, which an implicit one may use.
export class SafeMap<Key, Value> extends Map<Key, Value> {
  constructor() {
    super();
  }
}
export class SafeWeakMap<Key extends object, Value> extends WeakMap<Key, Value> {
  constructor() {
    super();
  }
}
shield<{ prototype: object }>(SafeMap, Map);
shield<{ prototype: object }>(SafeWeakMap, WeakMap);

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

const OPEN = { writable: true, enumerable: true, configurable: true };

export function append<Item>(list: Item[], item: Item): number {
  const index = list.length;
  // The program may have put a setter for this index on a prototype.
  if (index in list)
    defineProperty(list, index, { __proto__: null, value: item, ...OPEN } as PropertyDescriptor);
  else list[index] = item;
  return index;
}

export function mapList<Item, Result>(
  list: ArrayLike<Item>,
  change: (item: Item, index: number) => Result,
): Result[] {
  const result: Result[] = [];
  for (let index = 0; index < list.length; index++) append(result, change(list[index]!, index));
  return result;
}

export const copyOf = <Item>(list: Item[]): Item[] => mapList(list, (item) => item);

/** Filled with null, since the program may have put items on a prototype, where gaps would lead. */
export function emptyList<Item>(length: number): (Item | null)[] {
  return parseJson(`[${slice(repeat(',null', length), 1)}]`);
}

export function forEach<Item>(
  list: ArrayLike<Item>,
  visit: (item: Item, index: number) => void,
): void {
  for (let index = 0; index < list.length; index++) visit(list[index]!, index);
}

/** The index of the last match before `end`, or -1. */
export function findLast<Item>(
  list: ArrayLike<Item>,
  matches: (item: Item) => unknown,
  end: number = list.length,
): number {
  let index = end - 1;
  while (index >= 0 && !matches(list[index]!)) index--;
  return index;
}

export function some<Item>(list: ArrayLike<Item>, matches: (item: Item) => unknown): boolean {
  return findLast(list, matches) >= 0;
}

export function contains(text: string, part: string): boolean {
  return indexOf(text, part) >= 0;
}

export function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let end; (end = indexOf(text, separator, start)) >= 0; start = end + separator.length) {
    append(parts, slice(text, start, end));
  }
  append(parts, slice(text, start));
  return parts;
}

export function replaceAll(text: string, part: string, replacement: string): string {
  return contains(text, part) ? join(split(text, part), replacement) : text;
}

/** Looks at members without running a getter or a trap. */
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isEnumerable,
  isObject,
} from './builtins.ts';
import type { Key } from './hash.ts';
import { isProxy } from './proxies.ts';

export const ABSENT = 0;
export const UNDEFINED = 1;
export const SET = 2;
export const INHERITED = 3;
export const ACCESSOR = 4;
/** A Proxy among the prototypes could answer anything. */
export const UNKNOWN = 5;

/** Stands for an error's stack: looking would format it early, which fixes its first line. */
export const LAZY_STACK = { __proto__: null };

/** The rest of the last `peek`'s answer. */
export const peeked: { value: unknown; holder: object | undefined } = {
  value: undefined,
  holder: undefined,
};

/** `object` must not be a Proxy. */
export function ownDescriptor(object: object, key: Key): PropertyDescriptor | undefined {
  try {
    if (key === 'stack' && hasOwn(object, key) && !isEnumerable(object, key)) {
      return { value: LAZY_STACK, writable: true };
    }
    return getOwnPropertyDescriptor(object, key);
  } catch {
    // A module's binding before its definition, or another origin's window.
    return undefined;
  }
}

export function isData(descriptor: PropertyDescriptor): boolean {
  return descriptor.writable !== undefined;
}

/** An own data property of anything at all. */
export function ownValue(object: unknown, key: Key): unknown {
  if (!isObject(object) || isProxy(object)) return undefined;
  const descriptor = ownDescriptor(object, key);
  return descriptor !== undefined && isData(descriptor) ? descriptor.value : undefined;
}

function peekAt(holder: object, key: Key, whenSet: number): number {
  const descriptor = ownDescriptor(holder, key);
  if (descriptor === undefined) return ABSENT;
  peeked.holder = holder;
  if (!isData(descriptor)) return ACCESSOR;
  peeked.value = descriptor.value;
  return descriptor.value === undefined ? UNDEFINED : whenSet;
}

/** The member as the chain from `prototype` provides it. `plain` promises that it has no Proxy. */
export function peekInherited(prototype: object | null, key: Key, plain: boolean): number {
  peeked.value = peeked.holder = undefined;
  for (let holder = prototype; holder !== null; holder = getPrototypeOf(holder)) {
    if (!plain && isProxy(holder)) return UNKNOWN;
    const state = peekAt(holder, key, INHERITED);
    if (state !== ABSENT) return state;
  }
  return ABSENT;
}

/** `object` must not be a Proxy. */
export function peek(object: object, key: Key, plain: boolean): number {
  peeked.value = peeked.holder = undefined;
  if (plain && !(key in object)) return ABSENT;
  return peekAt(object, key, SET) || peekInherited(getPrototypeOf(object), key, plain);
}

/** A key as the engine would use it, unless converting it would run the program's code. */
export function toKey(value: unknown): Key | undefined {
  if (typeof value === 'string' || typeof value === 'symbol') return value;
  return isObject(value) ? undefined : `${value}`;
}

/** Looks at members without running a getter or a trap. */
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isArray,
  isEnumerable,
  isObject,
} from '../builtins.ts';
import type { Key } from '../hash.ts';
import type { KeyPlan, PrivateReader } from '../protocol.ts';
import { isProxy } from './proxies.ts';

export enum Found {
  Absent,
  Undefined,
  Set,
  Inherited,
  Accessor,
  /** A Proxy among the prototypes could answer anything. */
  Unknown,
}

export const isUnset = (found: Found): boolean =>
  found === Found.Absent || found === Found.Undefined;
export const hasValue = (found: Found): boolean => found === Found.Set || found === Found.Inherited;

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
    const isStack = key === 'stack' && hasOwn(object, key) && !isEnumerable(object, key);
    return isStack ? { value: LAZY_STACK, writable: true } : getOwnPropertyDescriptor(object, key);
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

function peekAt(holder: object, key: Key, whenSet: Found): Found {
  const descriptor = ownDescriptor(holder, key);
  if (descriptor === undefined) return Found.Absent;
  peeked.holder = holder;
  if (!isData(descriptor)) return Found.Accessor;
  peeked.value = descriptor.value;
  return descriptor.value === undefined ? Found.Undefined : whenSet;
}

/** The member as the chain from `prototype` provides it. `plain` promises that it has no Proxy. */
export function peekInherited(prototype: object | null, key: Key, plain: boolean): Found {
  peeked.value = peeked.holder = undefined;
  for (let holder = prototype; holder !== null; holder = getPrototypeOf(holder)) {
    if (!plain && isProxy(holder)) return Found.Unknown;
    const state = peekAt(holder, key, Found.Inherited);
    if (state !== Found.Absent) return state;
  }
  return Found.Absent;
}

/** `object` must not be a Proxy. */
export function peek(object: object, key: Key, plain: boolean): Found {
  peeked.value = peeked.holder = undefined;
  return peekAt(object, key, Found.Set) || peekInherited(getPrototypeOf(object), key, plain);
}

/** A key as the engine would use it, unless converting it would run the program's code. */
export function toKey(value: unknown): Key | undefined {
  if (typeof value === 'string' || typeof value === 'symbol') return value;
  return isObject(value) ? undefined : `${value}`;
}

/** The last peek's value, which is then let go of. */
export function takePeeked(): unknown {
  const { value } = peeked;
  peeked.value = peeked.holder = undefined;
  return value;
}

export function nameOf(value: unknown): string {
  const name = ownValue(value, 'name');
  return typeof name === 'string' ? name : '';
}

/** Leaves the value in `peeked`, as `peek` does. */
export function peekPrivate(
  object: object,
  name: Key,
  kind: unknown,
  reader: PrivateReader,
): Found {
  peeked.value = peeked.holder = undefined;
  try {
    if (kind === 'accessor') return reader(object, name as string) ? Found.Accessor : Found.Absent;
    peeked.value = reader(object, name as string);
  } catch {
    return Found.Absent;
  }
  return kind === 'method'
    ? Found.Inherited
    : peeked.value === undefined
      ? Found.Undefined
      : Found.Set;
}

/** Stands for a key that only the program's code could work out. */
const UNKNOWN_KEY = { __proto__: null };

function evaluate(plan: KeyPlan, first: unknown, second: unknown): unknown {
  if (typeof plan !== 'object') return plan;
  if (isArray(plan)) {
    const left = evaluate(plan[0], first, second);
    const right = evaluate(plan[1], first, second);
    const adds = (part: unknown): boolean =>
      !isObject(part) && typeof part !== 'symbol' && typeof part !== 'bigint';
    return adds(left) && adds(right) ? (left as string) + right : UNKNOWN_KEY;
  }
  let value = plan.argument === 0 ? first : second;
  for (let index = 0; index < plan.path.length; index++) {
    if (!isObject(value) || isProxy(value)) return UNKNOWN_KEY;
    const found = peek(value, plan.path[index]!, false);
    value = hasValue(found) || isUnset(found) ? peeked.value : UNKNOWN_KEY;
  }
  return value;
}

/** `first` and `second` are the hook's key arguments. */
export function computeKey(plan: KeyPlan, first: unknown, second: unknown): Key | undefined {
  return toKey(evaluate(plan, first, second));
}

/** What a container holds, without running the program's code. */
import {
  append,
  forEach,
  getPrototypeOf,
  isArray,
  isObject,
  isView,
  mapForEach,
  ownKeys,
  sameValue,
  setForEach,
  some,
} from '../builtins.ts';
import { ownValue } from './peek.ts';
import { isPlainObject } from './privacy.ts';
import { isProxy } from './proxies.ts';

const MAP = Map.prototype;
const SET = Set.prototype;
const SEARCH_DEPTH = 5;
const SEARCH_SIZE = 2000;
/** What was added last is what is looked for, so a long list is searched from its end. */
const SEARCH_WIDTH = 200;

/** Its keys and values. */
export function contentsOf(container: unknown): unknown[] {
  const contents: unknown[] = [];
  if (!isObject(container) || isProxy(container) || isView(container)) return contents;
  const add = (value: unknown, key: unknown): void =>
    void (append(contents, key), append(contents, value));
  if (isArray(container)) {
    const { length } = container;
    for (let at = length > SEARCH_WIDTH ? length - SEARCH_WIDTH : 0; at < length; at++)
      add(ownValue(container, `${at}`), at);
    return contents;
  }
  if (!isPlainObject(container) && typeof container !== 'function')
    forEach([mapForEach, setForEach], (each) => {
      try {
        each(container, add);
      } catch {
        // It is no collection of that kind.
      }
    });
  forEach(ownKeys(container), (key) => add(ownValue(container, key), key));
  return contents;
}

export function reaches(root: unknown, isWanted: (value: unknown) => boolean): boolean {
  let level: unknown[] = [root];
  let budget = SEARCH_SIZE;
  for (let depth = 0; depth < SEARCH_DEPTH; depth++) {
    const next: unknown[] = [];
    for (let index = 0; index < level.length && budget-- > 0; index++) {
      const contents = contentsOf(level[index]);
      if (some(contents, isWanted)) return true;
      for (let at = contents.length - 1; at >= 0 && contents.length - at <= 2 * SEARCH_WIDTH; at--)
        if (isObject(contents[at])) append(next, contents[at]);
    }
    level = next;
  }
  return false;
}

/** An array, a plain object, a map or a set. */
export function isContainer(value: unknown): value is object {
  if (!isObject(value) || isProxy(value)) return false;
  const prototype = getPrototypeOf(value);
  return isArray(value) || isPlainObject(value) || prototype === MAP || prototype === SET;
}

export const isEmpty = (value: unknown): boolean =>
  isContainer(value) && contentsOf(value).length === 0;

/** Two arrays, plain objects, maps or sets with the same contents, as when `reset()` repeats an initializer. */
export function areAlike(first: unknown, second: unknown, depth: number = 2): boolean {
  if (!isContainer(first) || !isContainer(second)) return false;
  if (getPrototypeOf(first) !== getPrototypeOf(second)) return false;
  const ours = contentsOf(first);
  const theirs = contentsOf(second);
  let at = ours.length;
  const differs = (value: unknown): boolean =>
    !sameValue(value, theirs[--at]) && !(depth > 0 && areAlike(value, theirs[at], depth - 1));
  return ours.length === theirs.length && ours.length < 2 * SEARCH_WIDTH && !some(ours, differs);
}

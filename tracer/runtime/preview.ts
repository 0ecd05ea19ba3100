/** Short descriptions of values, made without running the program's code. */
import {
  append,
  getPrototypeOf,
  indexOf,
  isArray,
  isObject,
  isView,
  join,
  mapSize,
  ownKeys,
  sameValue,
  setSize,
  slice,
  sourceOf,
  stringify,
  toText,
} from './builtins.ts';
import { nameOf } from './class-info.ts';
import { LAZY_STACK, ownValue } from './peek.ts';
import { isSecretName, MASK, scrub, settings } from './privacy.ts';
import { isProxy } from './proxies.ts';

const MAX_LENGTH = 48;
const MAX_KEYS = 3;

/** Stands for a field's function, which is left unwrapped so that it keeps its name. */
export const SOME_FUNCTION = { __proto__: null };

/** Stands for a value that was written where the recorder cannot look. */
export const UNSEEN = { __proto__: null };

function shorten(text: string): string {
  return text.length > MAX_LENGTH ? `${slice(text, 0, MAX_LENGTH - 1)}…` : text;
}

function classNameOf(value: object): string {
  const prototype = getPrototypeOf(value);
  return prototype === null ? 'Object' : nameOf(ownValue(prototype, 'constructor'));
}

function sizeOf(value: object, name: string): number | undefined {
  try {
    return name === 'Map' ? mapSize(value) : name === 'Set' ? setSize(value) : undefined;
  } catch {
    return undefined;
  }
}

function listKeys(value: object): string {
  const keys = ownKeys(value);
  const shown: string[] = [];
  for (let index = 0; index < keys.length && index <= MAX_KEYS; index++) {
    append(shown, index < MAX_KEYS ? toText(keys[index]) : '…');
  }
  return `{${join(shown, ', ')}}`;
}

/** Without `contents`, the preview holds only what cannot have changed since the step. */
export function previewObject(value: object, contents: boolean): string {
  if (value === LAZY_STACK) return 'string';
  if (value === SOME_FUNCTION) return 'function';
  if (value === UNSEEN) return '…';
  if (isProxy(value)) return 'Proxy';
  if (typeof value === 'function') {
    const keyword = indexOf(sourceOf(value), 'class') === 0 ? 'class' : 'function';
    const name = nameOf(value);
    return name ? shorten(`${keyword} ${name}`) : keyword;
  }
  const name = classNameOf(value) || 'Object';
  if (settings.values === 'types') return shorten(name);
  if (isArray(value)) return !contents ? '[…]' : value.length ? `${name}(${value.length})` : '[]';
  const size = contents ? sizeOf(value, name) : undefined;
  if (size !== undefined) return `${name}(${size})`;
  if (name !== 'Object' || isView(value)) return shorten(`${name} {…}`);
  return contents ? shorten(scrub(listKeys(value))) : '{…}';
}

/** `name` is the field, parameter or function that the value belongs to. */
export function preview(value: unknown, name: string | undefined, taken?: string): string {
  if (value === undefined || value === null) return toText(value);
  if (isObject(value)) return taken ?? previewObject(value, false);
  if (settings.values === 'types') return typeof value;
  if (name !== undefined && typeof value !== 'boolean' && isSecretName(name)) return MASK;
  if (typeof value === 'string') return stringify(shorten(scrub(value)));
  if (sameValue(value, -0)) return '-0';
  return shorten(scrub(typeof value === 'bigint' ? `${value}n` : toText(value)));
}

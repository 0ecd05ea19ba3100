/** Short descriptions of values, made without running the program's code. */
import {
  contains,
  getPrototypeOf,
  indexOf,
  isArray,
  isObject,
  isView,
  mapSize,
  ownKeys,
  sameValue,
  setSize,
  slice,
  sourceOf,
  stringify,
  toText,
} from '../builtins.ts';
import { isData, LAZY_STACK, nameOf, ownDescriptor, ownValue } from './peek.ts';
import { currentSecrets, nameOfItem, nameOfMember, scrub, settings } from './privacy.ts';
import { isProxy } from './proxies.ts';
import { isSecretName } from './secret-names.ts';

const MAX_LENGTH = 48;
const MAX_MEMBER_LENGTH = 24;
const MAX_ITEMS = 8;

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

/**
 * A text inside an object is shown whole or not at all. The object is previewed at once, and a
 * secret that is learned later could not be recognized by its start.
 */
function previewMember(holder: object, key: string | symbol, name: string | undefined): string {
  const descriptor = ownDescriptor(holder, key);
  if (descriptor === undefined) return 'empty';
  if (!isData(descriptor)) return 'accessor';
  const value: unknown = descriptor.value;
  const isLong = typeof value === 'string' && value.length > MAX_MEMBER_LENGTH;
  return isLong ? '"…"' : preview(value, name);
}

/** As many of the first members as fit, and `…` for the rest. */
function listMembers(total: number, describe: (index: number) => string): string {
  let text = '';
  for (let index = 0; index < total; index++) {
    const longer = `${text}${index > 0 ? ', ' : ''}${describe(index)}`;
    const room = MAX_LENGTH - (index + 1 < total ? '[, …]' : '[]').length;
    if (longer.length > room) return index > 0 ? `${text}, …` : '…';
    text = longer;
  }
  return text;
}

function previewArray(list: unknown[], name: string): string {
  const counted = `${name}(${list.length})`;
  if (list.length > MAX_ITEMS || (name !== 'Array' && list.length > 0)) return counted;
  const items = listMembers(list.length, (at) =>
    previewMember(list, toText(at), nameOfItem(list, at)),
  );
  return slice(items, -1) === '…' ? counted : `[${items}]`;
}

function previewPlainObject(value: object): string {
  const keys = ownKeys(value);
  const members = listMembers(keys.length, (at) => {
    const name = toText(keys[at]);
    return `${scrub(name)}: ${previewMember(value, keys[at]!, nameOfMember(value, name))}`;
  });
  return `{${members}}`;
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
  if (isArray(value)) return contents ? previewArray(value, name) : '[…]';
  const size = contents ? sizeOf(value, name) : undefined;
  if (size !== undefined) return `${name}(${size})`;
  if (name !== 'Object' || isView(value)) return shorten(`${name} {…}`);
  return contents ? previewPlainObject(value) : '{…}';
}

/** `name` is the field, parameter or function that the value belongs to. */
export function preview(value: unknown, name: string | undefined, taken?: string): string {
  if (value === undefined || value === null) return toText(value);
  if (isObject(value)) {
    // `credentials = {user, value}` gives its members' values away, whatever they are called.
    const hasContents = taken !== undefined && taken.length > 2 && contains('[{', taken[0]!);
    if (!hasContents) return taken ?? previewObject(value, false);
    if (name !== undefined && isSecretName(name)) return taken[0] === '[' ? '[…]' : '{…}';
    return currentSecrets().maskIn(taken, false);
  }
  if (settings.values === 'types') return typeof value;
  const text =
    typeof value === 'bigint' ? `${value}n` : sameValue(value, -0) ? '-0' : toText(value);
  const mask = currentSecrets().maskOf(text, name);
  if (mask) return mask;
  return typeof value === 'string' ? stringify(shorten(scrub(text))) : shorten(scrub(text));
}

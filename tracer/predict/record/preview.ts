/** Short descriptions of values, in the recorder's forms. */
import * as ts from 'typescript';
import { UNKNOWN_VALUE } from '../../trace/format.ts';
import { ABSENT, Accessor, Fn, nameOfKey, Obj, Unknown } from '../values.ts';

const MAX_LENGTH = 48;

const shorten = (text: string): string =>
  text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text;

function classNameOf({ parent }: Obj): string {
  const made = parent?.own('constructor');
  return (made instanceof Fn && made.name) || 'Object';
}

function previewObject(object: Obj, isInner: boolean): string {
  if (object instanceof Fn) {
    const keyword = object.source && ts.isClassLike(object.source.node) ? 'class' : 'function';
    return shorten(`${keyword} ${object.name}`.trim());
  }
  const name = classNameOf(object);
  const { items, more } = object.list;
  const kind = object.collection?.kind;
  if (kind === 'array') {
    if (isInner || more) return '[…]';
    const text = `[${items
      .slice(0, MAX_LENGTH)
      .map((item) => preview(item, true))
      .join(', ')}]`;
    return text.length > MAX_LENGTH ? `${name}(${items.length})` : text;
  }
  if (kind && !more) return `${name}(${kind === 'map' ? items.length / 2 : items.length})`;
  if (name !== 'Object') return shorten(`${name} {…}`);
  if (isInner || object.open.value || object.slots.size > MAX_LENGTH / 4) return '{…}';
  const members = [...object.slots].flatMap(([key, { value }]) =>
    value === ABSENT ? [] : `${nameOfKey(key)}: ${preview(value, true)}`,
  );
  const text = `{${members.join(', ')}}`;
  return text.length > MAX_LENGTH ? '{…}' : text;
}

export function preview(value: unknown, isInner: boolean = false): string {
  if (value instanceof Unknown) return UNKNOWN_VALUE;
  if (value instanceof Accessor) return 'accessor';
  if (value instanceof Obj) return previewObject(value, isInner);
  if (typeof value === 'string') return JSON.stringify(shorten(value));
  return typeof value === 'bigint' ? `${value}n` : String(value);
}

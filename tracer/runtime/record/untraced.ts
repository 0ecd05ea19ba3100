/** Finds out what code that is not instrumented has done to an object. */
import { forEach, getPrototypeOf, isArray, isView, ownKeys, sameValue } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { membersOf } from '../inspect/classes.ts';
import { Found, isData, ownDescriptor, peeked, peekInherited } from '../inspect/peek.ts';
import { SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { compareWithEarlierReads } from './earlier-reads.ts';
import { note } from './folding.ts';
import { lastStore, record, valueFlags } from './log.ts';
import { type ActiveConstruction, type Entry, Flag } from './state.ts';

const MAX_KEYS = 200;

/** What a store landed on. */
export interface Replacement {
  value: unknown;
  text: string | undefined;
  /** The object that has the accessor, or the prototype that has the value. */
  holder: object | undefined;
}

export function holdsValue(entry: Entry, value: unknown): boolean {
  return (
    sameValue(entry.value, value) || (entry.value === SOME_FUNCTION && typeof value === 'function')
  );
}

/** Logs a write if the member is not what the log says. */
export function syncMember(
  subject: ActiveConstruction,
  key: Key,
  site: LiveSite,
  flags: Flag,
): void {
  const descriptor = subject.object && ownDescriptor(subject.object, key);
  if (!descriptor || (subject.isStatic && !descriptor.enumerable)) return;
  const last = lastStore(subject, key);
  const data = isData(descriptor);
  const value: unknown = data ? descriptor.value : undefined;
  // An accessor in place of a known value, as an observable, still holds that value.
  // In place of a field without a value, it shows that a library saw the key.
  const isKnown = last && !(last.op === 'define' && last.value === undefined);
  if (data ? (last ? holdsValue(last, value) : value === undefined) : isKnown) return;
  const found = data ? Found.Absent : Found.Accessor;
  const entry = record(
    'write',
    flags | Flag.Untraced | (data ? valueFlags(value) : Flag.None),
    found,
    site,
    subject,
    key,
    value,
  );
  if (!(flags & Flag.Descriptive)) compareWithEarlierReads(entry);
}

/** Checks the members that a finding could rest on and, for a detailed construction, all others. */
export function sync(
  subject: ActiveConstruction,
  site: LiveSite,
  skip?: (key: Key) => boolean,
): void {
  const { object, rare } = subject;
  if (object === undefined) return;
  for (let index = 0; rare && index < rare.notes.length && index < MAX_KEYS; index++) {
    const { key, subject: noted } = rare.notes[index]!;
    if (key !== undefined && noted === subject && !skip?.(key))
      syncMember(subject, key, site, Flag.None);
  }
  if (!subject.detailed || isView(object) || (isArray(object) && object.length > MAX_KEYS)) return;
  forEach(ownKeys(object), (key, index) => {
    if (index < MAX_KEYS && !skip?.(key)) syncMember(subject, key, site, Flag.Descriptive);
  });
}

/** Checks the members that a field may yet land on. */
export function syncFields(subject: ActiveConstruction, site: LiveSite): void {
  forEach(subject.info.chain, (link) =>
    forEach(link.site?.fields ?? [], ({ key, isPrivate }) => {
      if (key !== undefined && !isPrivate) syncMember(subject, key, site, Flag.Descriptive);
    }),
  );
}

/** `Error` gives the object its own `message`, which hides a subclass's getter. */
export function noticeHiddenAccessors(
  subject: ActiveConstruction,
  classSite: LiveSite,
  site: LiveSite,
  skip: (key: Key) => boolean,
): void {
  const { object } = subject;
  forEach(object ? membersOf(classSite) : [], ({ isCall, key, facts }) => {
    const own =
      isCall && key !== undefined && !facts.static && !skip(key) && ownDescriptor(object!, key);
    const earlier = own && lastStore(subject, key);
    if (!own || !isData(own) || (earlier && !(earlier.flags & Flag.Descriptive))) return;
    if (peekInherited(getPrototypeOf(object), key, false) !== Found.Accessor) return;
    const { holder } = peeked;
    const entry = record(
      'write',
      Flag.Untraced | Flag.Shadows | valueFlags(own.value),
      Found.Absent,
      site,
      subject,
      key,
      own.value,
    );
    entry.detail = { value: undefined, text: undefined, holder } satisfies Replacement;
    note(entry);
  });
}

export function noticePrototype(
  subject: ActiveConstruction,
  site: LiveSite,
  prototype: unknown,
): void {
  if (subject.isStatic || prototype === (subject.rare?.prototype ?? subject.info.prototype)) return;
  subject.extra.prototype = prototype;
  const entry = record('prototype', Flag.None, Found.Absent, site, subject, undefined, undefined);
  entry.detail = prototype;
  note(entry);
}

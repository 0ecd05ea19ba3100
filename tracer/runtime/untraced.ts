/** Finds out what code that is not instrumented has stored on an object. */
import { forEach, isArray, isView, ownKeys, sameValue } from './builtins.ts';
import type { Key } from './hash.ts';
import {
  describeNow,
  DESCRIPTIVE,
  lastStore,
  push,
  record,
  UNTRACED,
  valueFlags,
  WRITE,
} from './log.ts';
import { ACCESSOR, isData, ownDescriptor } from './peek.ts';
import { SOME_FUNCTION } from './preview.ts';
import type { LiveSite } from './site.ts';
import type { Build, Entry } from './state.ts';

const MAX_KEYS = 200;

export function holdsValue(entry: Entry, value: unknown): boolean {
  return entry.value === SOME_FUNCTION
    ? typeof value === 'function'
    : sameValue(entry.value, value);
}

/** Logs a write if the member is not what the log says. */
export function syncMember(build: Build, key: Key, site: LiveSite, forPicture: boolean): void {
  const descriptor = build.object && ownDescriptor(build.object, key);
  if (!descriptor || (build.isStatic && !descriptor.enumerable)) return;
  const last = lastStore(build, key);
  const data = isData(descriptor);
  const value: unknown = data ? descriptor.value : undefined;
  // An accessor in place of a known value, as an observable, still holds that value.
  if (data ? (last ? holdsValue(last, value) : value === undefined) : last) return;
  const flags = UNTRACED | (data ? valueFlags(value) : ACCESSOR);
  if (forPicture) describeNow(push(WRITE, flags | DESCRIPTIVE, site, build, key, value), build);
  else record(WRITE, flags, site, build, key, value);
}

/** Checks the members that a finding could rest on and, for a detailed construction, all others. */
export function sync(build: Build, site: LiveSite, skip?: (key: Key) => boolean): void {
  const { object, rare } = build;
  if (object === undefined) return;
  if (rare) {
    const count = rare.notes.length;
    for (let index = 0; index < count && index < MAX_KEYS; index++) {
      const { key, subject } = rare.notes[index]!;
      if (key !== undefined && subject === build && !skip?.(key))
        syncMember(build, key, site, false);
    }
  }
  if (!build.detailed || isView(object) || (isArray(object) && object.length > MAX_KEYS)) return;
  forEach(ownKeys(object), (key, index) => {
    if (index < MAX_KEYS && !skip?.(key)) syncMember(build, key, site, true);
  });
}

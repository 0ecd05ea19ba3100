/** A field or a parameter property takes effect: records what it replaces. */
import { forEach, getPrototypeOf, isObject, sameValue } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { areAlike } from '../inspect/contents.ts';
import {
  Found,
  isData,
  ownDescriptor,
  peek,
  peeked,
  peekInherited,
  toKey,
} from '../inspect/peek.ts';
import { previewObject, SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { argumentsIn, cameFromArguments, givenArguments } from './arguments.ts';
import { compareWithEarlierReads } from './earlier-reads.ts';
import { note } from './folding.ts';
import { addToHash, forEachEntry, lastStep, lastStore, record, valueFlags } from './log.ts';
import { type ActiveConstruction, type Entry, Flag } from './state.ts';
import { holdsValue, type Replacement } from './untraced.ts';

/** Leaves the value in `peeked`. `late`: the member is already defined, so the log has to tell. */
function stateBefore(subject: ActiveConstruction, site: LiveSite, key: Key, late: boolean): Found {
  const { object, info } = subject;
  const builtIn = subject.isStatic && (key === 'name' || key === 'length');
  if (site.isPrivate || site.facts.accessor || builtIn) return Found.Absent;
  if (object && !late)
    return info.plain && !(key in object) ? Found.Absent : peek(object, key, info.plain);

  const inherited = object ? peekInherited(getPrototypeOf(object), key, info.plain) : Found.Absent;
  const stored = inherited !== Found.Accessor && site.owner!.derived && lastStore(subject, key);
  if (!stored) return inherited;
  peeked.value = stored.value;
  return stored.value === undefined ? Found.Undefined : Found.Set;
}

export function originFlags(
  subject: ActiveConstruction,
  key: Key,
  old: unknown,
  callersOnly: boolean = false,
): Flag {
  const explains = (entry: Entry): boolean =>
    entry.op !== 'read' &&
    !(entry.flags & Flag.Untraced) &&
    (subject.rare?.lossy === true || holdsValue(entry, old));
  return (
    (lastStep(subject, key, explains) ? Flag.None : Flag.OverUntraced) |
    (cameFromArguments(subject, key, old, callersOnly) ? Flag.FromArgument : Flag.None)
  );
}

export function replacementOf(
  subject: ActiveConstruction,
  value: unknown,
  holder?: object,
): Replacement {
  return {
    value,
    holder,
    text: subject.detailed && isObject(value) ? previewObject(value, true) : undefined,
  };
}

export function define(
  subject: ActiveConstruction,
  site: LiveSite,
  value: unknown,
  late: boolean,
  defines: boolean = site.table.defines,
): void {
  const { key } = site;
  if (key === undefined) return;
  if (subject.escaped) subject.info.profile.sensitive = true;
  const before = stateBefore(subject, site, key, late);
  let flags = valueFlags(value);
  if (before === Found.Unknown || before === Found.Absent) {
    const entry = record('define', flags, Found.Absent, site, subject, key, value);
    // Only a note can be a read of a member that was not there.
    if (subject.rare !== undefined) compareWithEarlierReads(entry);
    return;
  }
  let old = peeked.value;
  const { holder } = peeked;
  if (before === Found.Accessor && defines) flags |= Flag.Shadows;
  else if (before === Found.Accessor) old = lastStore(subject, key)?.value;
  // Two fields that each hold a function look the same in the log.
  if (old !== undefined && (old === SOME_FUNCTION || !sameValue(old, value))) {
    flags |=
      Flag.Replaced | (old !== SOME_FUNCTION && areAlike(old, value) ? Flag.Alike : Flag.None);
    if (before !== Found.Inherited) flags |= originFlags(subject, key, old);
  }
  const entry = record('define', flags, before, site, subject, key, value);
  subject.info.profile.sensitive = true;
  compareWithEarlierReads(entry);
  if (!(flags & (Flag.Replaced | Flag.Shadows))) return;
  entry.detail = replacementOf(subject, old, holder);
  // Whether the old value was a default or the caller's depends on which arguments were given.
  forEachEntry(subject, (each) => {
    if (each.subject === subject && each.op === 'enter')
      addToHash(subject, givenArguments(argumentsIn(each)), 0);
  });
  note(entry);
}

/** A decorator may have kept the field from being defined, or the constructor may have deleted it. */
export function confirmShadows(subject: ActiveConstruction): void {
  const { object } = subject;
  // The last static field is defined only after its hook has ended the construction.
  if (!object || subject.isStatic) return;
  forEach(subject.rare!.notes, (entry) => {
    if (entry.key === undefined || !(entry.flags & Flag.Shadows) || entry.subject !== subject)
      return;
    const own = ownDescriptor(object, entry.key);
    if (own && (isData(own) || (entry.detail as Replacement).holder !== object)) return;
    entry.flags &= ~Flag.Shadows;
    addToHash(subject, entry.site!.hash, Flag.Shadows);
  });
}

/** Classes from one factory share their sites, so keys that differ between them cannot be told apart. */
export function setComputedKey(site: LiveSite, value: unknown): void {
  const key = toKey(value);
  site.key = site.cache === undefined || site.key === key ? key : undefined;
  site.cache = true;
}

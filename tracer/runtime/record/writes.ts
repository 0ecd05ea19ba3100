/** Writes to an object under construction. Their hooks run just before the store. */
import { sameValue } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { areAlike } from '../inspect/contents.ts';
import { Found, isData, ownDescriptor } from '../inspect/peek.ts';
import { SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { markCleared } from '../watch/late-writes.ts';
import { originFlags, replacementOf } from './define.ts';
import { compareWithEarlierReads } from './earlier-reads.ts';
import { markSeen, note, recordFolding } from './folding.ts';
import { addToHash, lastStep, lastStore, valueFlags } from './log.ts';
import { type ActiveConstruction, type Entry, Flag } from './state.ts';
import { noticePrototype } from './untraced.ts';

/** A read, or a write that not every construction makes: a later write may then be a finding. */
const isHashedUse = ({ op, flags }: Entry): boolean =>
  op !== 'define' && !(flags & Flag.Descriptive);

function valueBefore(
  subject: ActiveConstruction,
  site: LiveSite,
  key: Key,
  isStored: boolean,
): unknown {
  if (isStored || site.isPrivate || !subject.object) return lastStore(subject, key)?.value;
  const descriptor = ownDescriptor(subject.object, key);
  return descriptor && isData(descriptor) ? descriptor.value : undefined;
}

/** `isStored`: the hook ran afterwards, so the old value is gone from the object. */
export function recordWrite(
  site: LiveSite,
  subject: ActiveConstruction,
  key: Key,
  value: unknown,
  isStored: boolean,
): void {
  if (key === '__proto__') return noticePrototype(subject, site, value);
  const { unconditional } = site.facts;
  const earlier = lastStep(subject, key, isHashedUse);
  if (!unconditional) markSeen(site, subject);
  // `this.timers = {}` may land on what a later caller's data brings.
  const isConstant = unconditional && site.facts.literal !== undefined;
  if (earlier !== undefined || (isConstant && subject.rare?.copied))
    subject.info.profile.sensitive = true;
  const old =
    earlier?.found === Found.Inherited && earlier.op === 'read'
      ? earlier.value
      : valueBefore(subject, site, key, isStored);
  const replaces = old !== undefined && old !== SOME_FUNCTION && !sameValue(old, value);
  const origin = replaces && isConstant ? originFlags(subject, key, old, true) : Flag.None;
  const isRoutine = unconditional && !earlier && !(origin & Flag.FromArgument);
  const flags = valueFlags(value) | (isRoutine ? Flag.Descriptive : Flag.None);
  const entry = recordFolding('write', flags, Found.Absent, site, subject, key, value);
  if (!entry) return;
  if (replaces) {
    entry.flags |= Flag.Replaced | origin | (areAlike(old, value) ? Flag.Alike : Flag.None);
    entry.detail = replacementOf(subject, old);
  }
  if (earlier !== undefined) compareWithEarlierReads(entry);
  if (!replaces) return;
  const clears = value === undefined || value === null;
  if (clears && old !== null && subject.object) markCleared(subject.object, key);
  if (earlier === undefined && !(origin & Flag.FromArgument)) return;
  addToHash(subject, site.hash, entry.flags);
  if (clears || origin & Flag.FromArgument || earlier?.op === 'read') note(entry);
}

/** Writes to an object under construction. Their hooks run just before the store. */
import { sameValue } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { areAlike } from '../inspect/contents.ts';
import { Found, isData, ownDescriptor } from '../inspect/peek.ts';
import { SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { markCleared } from '../watch/late-writes.ts';
import { replacementOf } from './define.ts';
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
  if (earlier !== undefined) subject.info.profile.sensitive = true;
  const old = valueBefore(subject, site, key, isStored);
  const flags = valueFlags(value) | (unconditional && !earlier ? Flag.Descriptive : Flag.None);
  const entry = recordFolding('write', flags, Found.Absent, site, subject, key, value);
  if (!entry || old === undefined || old === SOME_FUNCTION || sameValue(old, value)) return;
  entry.flags |= Flag.Replaced | (areAlike(old, value) ? Flag.Alike : Flag.None);
  entry.detail = replacementOf(subject, old);
  const clears = value === undefined || value === null;
  if (clears && old !== null && subject.object) markCleared(subject.object, key);
  if (earlier === undefined) return;
  addToHash(subject, site.hash, entry.flags);
  if (clears || earlier.op === 'read') note(entry);
}

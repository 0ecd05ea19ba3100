/** Reads of members, kept only when the object is under construction. */
import { findLast, forEach, getPrototypeOf, isObject } from '../builtins.ts';
import type { Key } from '../hash.ts';
import {
  computeKey,
  Found,
  hasValue,
  isUnset,
  ownValue,
  peek,
  peeked,
  peekInherited,
  peekPrivate,
} from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { PrivateReader } from '../protocol.ts';
import type { LiveSite } from '../sites.ts';
import { lacksStorage, UNINSTALLED } from './accessor-fields.ts';
import { markSeen, note, recordFolding } from './folding.ts';
import { lastStore } from './log.ts';
import { type ActiveConstruction, constructionOf, Flag, state, topFrame } from './state.ts';

const RECENT_STEPS = 8;

export function keyOf(site: LiveSite, first: unknown, second: unknown): Key | undefined {
  return (
    site.key ??
    (site.hints.key === undefined ? undefined : computeKey(site.hints.key, first, second))
  );
}

/** Leaves the value in `peeked`. */
function lookUp(
  site: LiveSite,
  subject: ActiveConstruction,
  receiver: object,
  key: Key,
  reader: PrivateReader | undefined,
): Found {
  const { object, info } = subject;
  if (site.isPrivate)
    return reader ? peekPrivate(receiver, key, site.hints.private, reader) : Found.Unknown;
  if (site.facts.super) {
    const home = info.chain[findLast(info.chain, (link) => link.site === site.owner)]?.prototype;
    return home ? peekInherited(getPrototypeOf(home), key, info.plain) : Found.Unknown;
  }
  if (object !== undefined) return peek(object, key, info.plain);
  const stored = lastStore(subject, key);
  peeked.value = stored?.value;
  return !stored ? Found.Absent : stored.value === undefined ? Found.Undefined : Found.Set;
}

/** A `get` trap that passes on the read just logged is not a second reader. */
function isTrapOfLastRead(subject: ActiveConstruction, key: Key): boolean {
  const last = state.log[state.logLength - 1];
  return (
    !!last && (last.flags & Flag.Proxied) !== 0 && last.key === key && last.subject === subject
  );
}

function recordRead(
  site: LiveSite,
  subject: ActiveConstruction,
  receiver: object,
  key: Key,
  found: Found,
  value: unknown,
  flags: Flag,
): void {
  markSeen(site, subject);
  // Calling the base's method, and writing a private member that exists, are no reads worth a step.
  if (
    (site.facts.super && !isUnset(found)) ||
    (site.facts.usage === 'assign' && found !== Found.Absent)
  )
    return;
  const proxied = !site.isPrivate && (receiver === subject.proxy || found === Found.Unknown);
  if (!proxied && subject.proxy !== undefined && isTrapOfLastRead(subject, key)) return;
  if (!hasValue(found) || value === null) subject.info.profile.sensitive = true;

  const isUninstalled = found === Found.Accessor && lacksStorage(site, subject, key);
  const known = found === Found.Unknown || isUninstalled ? Found.Absent : found;
  flags |= (proxied ? Flag.Proxied : Flag.None) | (value === null ? Flag.Null : Flag.None);
  const entry = recordFolding('read', flags, known, site, subject, key, value);
  if (entry && isUninstalled) entry.detail = UNINSTALLED;
  if (entry && (isUnset(known) || value === null)) note(entry);
}

/** Lets the reads in `sites` go on from what a getter returns, or the function that each one names. */
export function expectResult(sites: LiveSite[], getter: Key | undefined): void {
  const frame = topFrame();
  frame.expected = sites;
  frame.expectedFrom = getter;
}

/** A function has returned `result`, of which its caller may be about to read a member. */
export function deliverResult({ key, kind }: LiveSite, result: object): void {
  const { expected, expectedFrom } = topFrame();
  // In `this.pump.connect.call(…)`, `call` is read from the method and not from its result.
  if (expectedFrom !== undefined && kind !== 'getter') return;
  forEach(expected!, (read) => (expectedFrom ?? read.hints.after) === key && follow(read, result));
}

/** Observes the read at `site` and those that go on from its value, just before they happen. */
export function follow(
  site: LiveSite,
  receiver: unknown,
  reader?: PrivateReader,
  first?: unknown,
  second?: unknown,
  flags: Flag = Flag.None,
): void {
  const subject = constructionOf(receiver);
  const { next } = site;
  if (subject === undefined && (next.length === 0 || !isObject(receiver))) return;
  if (site.kind === 'scan') return recordScan(site, subject!);
  let value = receiver;
  // A site without a key only lists the properties of a pattern.
  if (site.key !== undefined || site.hints.key !== undefined) {
    const key = keyOf(site, first, second);
    if (key === undefined) return;
    let found = Found.Unknown;
    if (subject) found = lookUp(site, subject, receiver as object, key, reader);
    else if (!site.isPrivate) value = ownValue(receiver, key);
    else if (reader && !isProxy(receiver as object))
      found = peekPrivate(receiver as object, key, site.hints.private, reader);
    if (subject || site.isPrivate) value = hasValue(found) ? peeked.value : undefined;
    if (subject) recordRead(site, subject, receiver as object, key, found, value, flags);
    if (value === undefined && next.length > 0) expectResult(next, key);
  }
  for (let index = 0; index < next.length; index++)
    follow(next[index]!, value, reader, first, second);
}

export function recordScan(site: LiveSite, subject: ActiveConstruction): void {
  // What it saw is whatever had been stored by then.
  subject.info.profile.sensitive = true;
  recordFolding('scan', Flag.None, Found.Absent, site, subject, undefined, undefined);
}

/** An arrow has no `arguments`; its destructured parameter is the object only if that was just passed. */
export function readPassed(site: LiveSite): void {
  for (let at = state.logLength - 1; at >= 0 && at >= state.logLength - RECENT_STEPS; at--) {
    const { op, site: call, subject } = state.log[at]!;
    if (op !== 'escape') continue;
    const matches = call!.key === site.hints.after && call!.hints.position === site.hints.position;
    return matches ? follow(site, subject!.proxy ?? subject!.object) : undefined;
  }
}

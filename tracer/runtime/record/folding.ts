/** Decides what is a repeat: of a step in a loop, of a nested construction, of a whole construction. */
import { append, forEach, SafeMap, some } from '../builtins.ts';
import { hashKey, type Key, mix } from '../hash.ts';
import { checkpoint } from '../host.ts';
import { membersOf } from '../inspect/classes.ts';
import type { Found } from '../inspect/peek.ts';
import { MAX_DEPTH, MAX_STEPS_PER_ROOT, STEP_REPEATS } from '../limits.ts';
import type { LiveSite } from '../sites.ts';
import { describeNow, lastStore, record } from './log.ts';
import {
  type ActiveConstruction,
  type Entry,
  type Flag,
  type Op,
  type Shape,
  state,
} from './state.ts';

export const dropped = { depth: 0, steps: 0, trace: 0 };

const shapes = new SafeMap<number, Shape>();
const signatures = new SafeMap<number, true>();
const keysPerSite = new SafeMap<LiveSite, number>();
/** An object used as a dictionary has a new key each time; such keys say nothing new for long. */
const MAX_KEYS_PER_SITE = 256;
let foldsUntilCheckpoint = 1 << 16;
let foldCount = 0;

export function findShape({ hash, secondHash, site }: ActiveConstruction): Shape | undefined {
  let shape = site?.cache as Shape | undefined;
  if (shape !== undefined && shape.hash === hash && shape.secondHash === secondHash) return shape;
  shape = shapes.get(hash);
  while (shape && shape.secondHash !== secondHash) shape = shape.sibling;
  if (site) site.cache = shape;
  return shape;
}

export function addShape({ hash, secondHash, info }: ActiveConstruction): Shape {
  const shape = {
    hash,
    secondHash,
    classHash: info.hash,
    count: 0,
    sibling: shapes.get(hash),
    record: undefined,
  };
  shapes.set(hash, shape);
  return shape;
}

/** Counts a visit to a site in the current phase, and tells whether it is among the first. */
export function isEarlyVisit(
  site: LiveSite,
  { phase }: ActiveConstruction,
  limit: number,
): boolean {
  if (site.hitsPhase !== phase) {
    site.hitsPhase = phase;
    site.hits = 0;
  }
  return site.hits < limit && ++site.hits > 0;
}

/** Whether there is room to log a site as often as it fires. */
export function mayLogAgain(site: LiveSite): boolean {
  const current = state.current!;
  return (
    isEarlyVisit(site, current, STEP_REPEATS) &&
    current.depth < MAX_DEPTH &&
    state.logLength < MAX_STEPS_PER_ROOT
  );
}

/** A construction that keeps folding may never end, so the host gets a chance to save. */
export function countFold(): void {
  if (++foldCount < foldsUntilCheckpoint) return;
  foldCount = 0;
  if (foldsUntilCheckpoint < 1 << 26) foldsUntilCheckpoint *= 2;
  checkpoint(true);
}

function isDeclared({ info }: ActiveConstruction, key: Key): boolean {
  return some(info.chain, ({ site }) => some(membersOf(site), (member) => member.key === key));
}

/** Logs a step unless it only repeats what this phase already holds. */
export function recordFolding(
  op: Op,
  flags: Flag,
  found: Found,
  site: LiveSite,
  subject: ActiveConstruction,
  key: Key | undefined,
  value: unknown,
): Entry | undefined {
  if (mayLogAgain(site)) return record(op, flags, found, site, subject, key, value);
  const current = state.current!;
  const seen = (subject.extra.seenSteps ??= new SafeMap());
  const full = state.logLength >= MAX_STEPS_PER_ROOT;
  const sameKey = key === undefined || key === site.key || (full && !isDeclared(subject, key));
  const step = mix(
    mix(site.hash, sameKey ? 0 : hashKey(key)),
    op.length | (found << 4) | (flags << 7),
  );
  const fact = mix(step, subject.phase);
  if (!seen.has(fact)) {
    // Deep down, only the first step of its kind holds its construction in place.
    const pins = current.depth < MAX_DEPTH || isNewSignature(step);
    if (pins && subject.depth < current.pinnedTo) current.pinnedTo = subject.depth;
    const entry = record(op, flags, found, site, subject, key, value);
    seen.set(fact, entry);
    return entry;
  }
  const earlier = seen.get(fact);
  if (
    op === 'write' &&
    earlier?.subject === subject &&
    earlier.site === site &&
    earlier.key === key
  ) {
    // The step that stands for the loop shows where the loop ended.
    earlier.value = value;
    earlier.text = undefined;
    describeNow(earlier, current);
  }
  if (full) dropped.steps++;
  current.extra.foldedSteps++;
  countFold();
  return undefined;
}

export function isNewSignature(signature: number): boolean {
  if (signatures.has(signature)) return false;
  signatures.set(signature, true);
  return true;
}

/** A step at this site is from now on no reason to record a construction of this class. */
export function markSeen(site: LiveSite, { info: { profile } }: ActiveConstruction): void {
  if (profile.sensitive || profile.seen.has(site)) return;
  profile.seen.set(site, true);
  profile.isPlain = undefined;
}

/** Marks a step as one that a finding could rest on. */
export function note(entry: Entry): void {
  const { extra, info } = entry.subject!;
  append(extra.notes, entry);
  info.profile.sensitive = true;
  if (entry.op === 'escape') return;
  // The first of its kind is saved at once, in case the construction then hangs.
  if (isNewSignature(mix(mix(entry.site!.hash, entry.flags), info.hash))) checkpoint(false);
}

/** What else the log holds about the same member, since that decides what a note means. */
function contextOf(subject: ActiveConstruction, { key, op }: Entry): number {
  if (key === undefined) return 0;
  if (op === 'read') {
    const store = lastStore(subject, key);
    return store ? mix(store.site!.hash, store.flags) : 0;
  }
  let context = 0;
  for (let step = subject.last; step; step = step.previous)
    if (step.key === key) context = mix(context, step.site!.hash);
  return context;
}

/** Whether any of its notes differs from all that came before. */
export function hasNewNote(construction: ActiveConstruction): boolean {
  let found = false;
  forEach(construction.rare?.notes ?? [], (entry) => {
    const { subject, key } = entry;
    const site = entry.site!;
    if (subject !== construction) return;
    const keys = keysPerSite.get(site) ?? 0;
    const countsKey =
      key !== undefined &&
      key !== site.key &&
      (keys < MAX_KEYS_PER_SITE || isDeclared(subject, key));
    const step = mix(
      mix(site.hash, countsKey ? hashKey(key) : 0),
      ~(entry.flags ^ (entry.found << 16)),
    );
    if (!isNewSignature(mix(mix(step, contextOf(subject, entry)), subject.info.hash))) return;
    found = true;
    if (countsKey) keysPerSite.set(site, keys + 1);
  });
  return found;
}

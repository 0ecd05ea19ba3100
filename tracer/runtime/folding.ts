/** Decides what is a repeat: of a step in a loop, of a nested construction, of a whole construction. */
import { append, forEach, SafeMap } from './builtins.ts';
import { hashKey, type Key, mix } from './hash.ts';
import { checkpoint } from './host.ts';
import { MAX_DEPTH, MAX_STEPS_PER_ROOT, STEP_REPEATS } from './limits.ts';
import { describeNow, lastStore, READ, record, WRITE } from './log.ts';
import type { LiveSite } from './site.ts';
import { type Build, type Entry, state } from './state.ts';

/** All constructions that took the same steps. */
export interface Shape {
  hash: number;
  secondHash: number;
  count: number;
  /** The next shape with the same first hash. */
  sibling: Shape | undefined;
}

export const dropped = { depth: 0, steps: 0, trace: 0 };

const shapes = new SafeMap<number, Shape>();
const signatures = new SafeMap<number, true>();
const keysPerSite = new SafeMap<LiveSite, number>();
/** An object used as a dictionary has a new key each time; such keys say nothing new for long. */
const MAX_KEYS_PER_SITE = 256;
let foldsUntilCheckpoint = 1 << 16;
let foldCount = 0;

export function findShape(build: Build): Shape | undefined {
  const { hash, secondHash, site } = build;
  let shape = site?.lastShape;
  if (shape && shape.hash === hash && shape.secondHash === secondHash) return shape;
  shape = shapes.get(hash);
  while (shape && shape.secondHash !== secondHash) shape = shape.sibling;
  if (site) site.lastShape = shape;
  return shape;
}

export function addShape({ hash, secondHash }: Build): Shape {
  const shape = { hash, secondHash, count: 0, sibling: shapes.get(hash) };
  shapes.set(hash, shape);
  return shape;
}

export function isOverCap(build: Build): boolean {
  return build.depth >= MAX_DEPTH || state.logLength >= MAX_STEPS_PER_ROOT;
}

/** Counts a visit to a site in the current phase, and tells whether it is among the first. */
export function isEarlyVisit(site: LiveSite, build: Build, limit: number): boolean {
  if (site.hitsPhase !== build.phase) {
    site.hitsPhase = build.phase;
    site.hits = 0;
  }
  return site.hits < limit && ++site.hits > 0;
}

/** A construction that keeps folding may never end, so the host gets a chance to save. */
export function countFold(): void {
  if (++foldCount < foldsUntilCheckpoint) return;
  foldCount = 0;
  if (foldsUntilCheckpoint < 1 << 26) foldsUntilCheckpoint *= 2;
  checkpoint(true);
}

function isDeclared(build: Build, key: Key): boolean {
  let declared = false;
  forEach(build.info.chain, ({ site }) =>
    forEach(site?.facts.members ?? [], (index) => (declared ||= site!.table.at(index).key === key)),
  );
  return declared;
}

function keyHashWithinLimit(site: LiveSite, build: Build, key: Key | undefined): number {
  if (key === undefined || key === site.key) return 0;
  const spent = (keysPerSite.get(site) ?? 0) >= MAX_KEYS_PER_SITE;
  return spent && !isDeclared(build, key) ? 0 : hashKey(key);
}

function recordIfNew(
  op: number,
  flags: number,
  site: LiveSite,
  subject: Build,
  key: Key | undefined,
  value: unknown,
): Entry | undefined {
  const build = state.build!;
  const seen = (subject.extra.seenSteps ??= new SafeMap());
  const full = state.logLength >= MAX_STEPS_PER_ROOT;
  const sameKey = key === undefined || key === site.key || (full && !isDeclared(subject, key));
  const place = mix(site.hash, sameKey ? 0 : hashKey(key));
  const fact = mix(mix(place, op | (flags << 4)), subject.phase);
  if (!seen.has(fact)) {
    // Deep down, only the first step of its kind holds its construction in place.
    const pins = build.depth < MAX_DEPTH || isNewSignature(mix(place, ~(op | (flags << 4))));
    if (pins && subject.depth < build.pinnedTo) build.pinnedTo = subject.depth;
    const entry = record(op, flags, site, subject, key, value);
    seen.set(fact, entry);
    return entry;
  }
  const earlier = seen.get(fact);
  if (
    op === WRITE &&
    earlier?.subject === subject &&
    earlier.site === site &&
    earlier.key === key
  ) {
    // The step that stands for the loop shows where the loop ended.
    earlier.value = value;
    earlier.text = undefined;
    describeNow(earlier, build);
  }
  if (full) dropped.steps++;
  build.extra.foldedSteps++;
  countFold();
  return undefined;
}

/** Logs a step unless it only repeats what this phase already holds. */
export function recordFolding(
  op: number,
  flags: number,
  site: LiveSite,
  subject: Build,
  key: Key | undefined,
  value: unknown,
): Entry | undefined {
  const build = state.build!;
  return isEarlyVisit(site, build, STEP_REPEATS) && !isOverCap(build)
    ? record(op, flags, site, subject, key, value)
    : recordIfNew(op, flags, site, subject, key, value);
}

export function isNewSignature(signature: number): boolean {
  if (signatures.has(signature)) return false;
  signatures.set(signature, true);
  return true;
}

/** Marks a step as one that a finding could rest on. */
export function note(entry: Entry): void {
  const build = entry.subject!;
  append(build.extra.notes, entry);
  // The first of its kind is saved at once, in case the construction then hangs.
  const first = mix(mix(entry.site!.hash, entry.flags), build.info.hash);
  if (isNewSignature(first)) checkpoint(false);
}

/** What else the log holds about the same member, since that decides what a note means. */
function contextOf(build: Build, noted: Entry): number {
  if (noted.key === undefined) return 0;
  if (noted.op === READ) return lastStore(build, noted.key)?.site!.hash ?? 0;
  let context = 0;
  for (let index = build.logStart; index < state.logLength; index++) {
    const { subject, key, site } = state.log[index]!;
    if (subject === build && key === noted.key) context = mix(context, site!.hash);
  }
  return context;
}

/** Whether any of its notes differs from all that came before. */
export function hasNewNote(build: Build): boolean {
  let found = false;
  forEach(build.rare?.notes ?? [], (entry) => {
    if (entry.subject !== build) return;
    const site = entry.site!;
    const keyHash = keyHashWithinLimit(site, build, entry.key);
    const step = mix(mix(site.hash, keyHash), ~entry.flags);
    if (!isNewSignature(mix(mix(step, contextOf(build, entry)), build.info.hash))) return;
    found = true;
    if (keyHash !== 0) keysPerSite.set(site, (keysPerSite.get(site) ?? 0) + 1);
  });
  return found;
}

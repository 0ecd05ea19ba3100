/** Starts and ends constructions, and finds the one that an object belongs to. */
import { archive, archivedSteps } from './archive.ts';
import { append, getPrototypeOf, isObject, SafeMap, SafeWeakMap } from './builtins.ts';
import { type ClassInfo, infoOfPrototype, siteOfClass } from './class-info.ts';
import { markHeldEscapes } from './escapes.ts';
import { noteFailure } from './exceptions.ts';
import { confirmShadows } from './define.ts';
import {
  addShape,
  countFold,
  dropped,
  findShape,
  hasNewNote,
  isEarlyVisit,
  isNewSignature,
} from './folding.ts';
import { mix } from './hash.ts';
import { checkpoint, scheduleEndOfTurn } from './host.ts';
import {
  CONSTRUCTION_REPEATS,
  DETAILED_CONSTRUCTIONS,
  MAX_DEPTH,
  MAX_STEPS_IN_TRACE,
  MAX_STEPS_PER_ROOT,
  STEP_REPEATS,
} from './limits.ts';
import { addToHash, BEGIN, END, logPendingFrames, push, truncateLog } from './log.ts';
import { peeked } from './peek.ts';
import { isProxy } from './proxies.ts';
import type { LiveSite } from './site.ts';
import { Build, startPhase, state } from './state.ts';

/** Objects that are done, where one could otherwise be taken for the object awaited from a base. */
const finished = new SafeWeakMap<object, true>();

export function beginBuild(info: ClassInfo, isStatic: boolean, site: LiveSite | undefined): Build {
  const parent = state.build;
  const build = new Build(info, parent, isStatic);
  build.site = site;
  build.logMark = state.logLength;
  build.loggedMark = state.loggedFrames;
  build.hash = info.hash;
  build.secondHash = site ? site.hash : isStatic ? 1 : 0;
  build.detailed = info.started < DETAILED_CONSTRUCTIONS;
  if (build.detailed && info.started++ === 0 && isNewSignature(mix(info.hash, +isStatic))) {
    build.extra.novel = true;
  }
  startPhase(build);
  if (parent) {
    build.parentHash = parent.hash;
    build.parentSecondHash = parent.secondHash;
    build.detailed ||= parent.detailed && parent.children < STEP_REPEATS;
    if (state.loggedFrames < state.frameCount) logPendingFrames();
  } else {
    scheduleEndOfTurn();
  }
  build.logStart = state.logLength;
  push(BEGIN, 0, site, build, undefined, undefined);
  state.build = build;
  state.on = true;
  return build;
}

export function bind(build: Build, self: unknown): void {
  build.awaitsObject = false;
  if (self === build.object || self === build.proxy || !isObject(self)) return;
  if (isProxy(self)) {
    build.proxy = self;
    return;
  }
  build.object = self;
  build.proxy = undefined;
  const prototype = getPrototypeOf(self);
  if (build.info.prototype === undefined && prototype) build.info = infoOfPrototype(prototype);
}

function isAwaited(build: Build, value: object): boolean {
  if (isProxy(value) || finished.has(value)) return false;
  return build.isStatic
    ? typeof value === 'function' && siteOfClass(value) === build.info.chain[0]!.site
    : getPrototypeOf(value) === build.info.prototype;
}

/** The construction that is making `value`, if any. */
export function buildOf(value: unknown): Build | undefined {
  if (!isObject(value)) return undefined;
  let awaiting = false;
  for (let build = state.build; build !== undefined; build = build.parent) {
    if (build.object === value || build.proxy === value) return build;
    awaiting ||= build.awaitsObject;
  }
  return awaiting ? adopt(value) : undefined;
}

function adopt(value: object): Build | undefined {
  for (let build = state.build; build !== undefined; build = build.parent) {
    if (build.awaitsObject && isAwaited(build, value)) {
      build.object = value;
      build.awaitsObject = false;
      return build;
    }
  }
  return undefined;
}

function leaveOut(build: Build, parent: Build): void {
  truncateLog(build.logMark);
  for (let index = build.loggedMark; index < state.loggedFrames; index++) {
    state.frames[index]!.entry = undefined;
  }
  state.loggedFrames = build.loggedMark;
  parent.hash = build.parentHash;
  parent.secondHash = build.parentSecondHash;
  parent.extra.lossy = true;
  countFold();
}

function foldIntoSibling(build: Build, parent: Build): boolean {
  parent.children++;
  const early = build.site
    ? isEarlyVisit(build.site, parent, CONSTRUCTION_REPEATS)
    : parent.children <= STEP_REPEATS;
  if (early || !build.shape) return false;
  const seen = (parent.extra.seenChildren ??= new SafeMap());
  const key = mix(build.hash, parent.phase);
  const sibling = seen.get(key);
  if (sibling?.shape !== build.shape) {
    seen.set(key, build);
    return false;
  }
  sibling.extra.repeats++;
  return true;
}

function endNested(build: Build, parent: Build, cut: boolean): void {
  const { rare } = build;
  if (cut) {
    // It goes into the trace by itself, so that what it lies in can still be left out.
    if (rare?.novel) archive(build);
    else dropped[build.depth >= MAX_DEPTH ? 'depth' : 'steps']++;
    if (build.depth >= MAX_DEPTH) {
      const deepest = rare?.cutAtDepth || build.depth + 1;
      if (deepest > parent.extra.cutAtDepth) parent.extra.cutAtDepth = deepest;
    }
    leaveOut(build, parent);
  } else if (foldIntoSibling(build, parent)) {
    leaveOut(build, parent);
  } else {
    addToHash(parent, build.hash, build.secondHash);
    if (build.pinnedTo < parent.pinnedTo) parent.pinnedTo = build.pinnedTo;
    if (rare?.novel) parent.extra.novel = true;
  }
}

function release(): void {
  truncateLog(0);
  peeked.value = peeked.holder = undefined;
}

export function endBuild(build: Build, threw: boolean): void {
  const { parent } = build;
  build.outcome = threw ? 'threw' : 'returned';
  if (threw) {
    noteFailure(build);
    addToHash(build, END, build.rare?.cutAtDepth ? 2 : 1);
    if (!build.isStatic) markHeldEscapes(build);
  }
  if (build.rare) confirmShadows(build);
  if ((build.info.opaque || build.isStatic) && build.object) finished.set(build.object, true);
  push(END, 0, undefined, build, undefined, undefined);

  const cut =
    parent !== undefined &&
    build.pinnedTo === build.depth &&
    (build.depth >= MAX_DEPTH || build.logStart >= MAX_STEPS_PER_ROOT);
  let shape = findShape(build);
  const isNew = shape === undefined;
  const hasRoom = archivedSteps() < MAX_STEPS_IN_TRACE;
  if (isNew) {
    const failure = threw && !cut && isNewSignature(mix(build.info.hash, lastSiteHash()));
    if (hasNewNote(build) || failure) build.extra.novel = true;
    if (build.rare?.novel || (hasRoom && !cut)) shape = addShape(build);
  }
  if (shape) shape.count++;
  if (shape && state.countedShapes) append(state.countedShapes, shape);
  build.shape = shape;

  state.revision++;
  state.build = parent;
  state.on = parent !== undefined;
  if (parent) return endNested(build, parent, cut);
  if (!shape) dropped.trace++;
  else if (isNew) archive(build);
  release();
  if (isNew && shape) checkpoint(build.rare?.novel === true);
}

/** Tells one way of failing from another. */
function lastSiteHash(): number {
  let index = state.logLength - 1;
  while (index > 0 && state.log[index]!.key === undefined) index--;
  return state.log[index]!.site?.hash ?? 2;
}

/** Starts and ends constructions. */
import { forEach, getPrototypeOf, isObject, SafeMap } from '../builtins.ts';
import { mix } from '../hash.ts';
import { checkpoint, run, scheduleEndOfTurn } from '../host.ts';
import { type ClassInfo, infoOfPrototype } from '../inspect/classes.ts';
import { peeked } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import {
  CONSTRUCTION_REPEATS,
  DETAILED_CONSTRUCTIONS,
  MAX_DEPTH,
  MAX_STEPS_IN_TRACE,
  MAX_STEPS_PER_ROOT,
  STEP_REPEATS,
} from '../limits.ts';
import { archive, archivedSteps } from '../output/archive.ts';
import type { LiveSite } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { confirmShadows } from './define.ts';
import { markHeldEscapes } from './escapes.ts';
import { noteFailure } from './exceptions.ts';
import {
  addShape,
  countFold,
  dropped,
  findShape,
  hasNewNote,
  isEarlyVisit,
  isNewSignature,
} from './folding.ts';
import { addToHash, push, takeConstruction, truncateLog } from './log.ts';
import {
  type ActiveConstruction,
  finished,
  Flag,
  startPhase,
  state,
  switches,
  topFrame,
  updateSwitches,
} from './state.ts';

function beginDetailed(construction: ActiveConstruction): void {
  const { info, isStatic } = construction;
  construction.detailed = true;
  if (info.profile.started++ > 0) return;
  construction.extra.novel = true;
  if (!isStatic) forEach(info.chain, ({ site }) => site?.table.constructed.set(site.index, true));
}

export function beginConstruction(
  info: ClassInfo,
  isStatic: boolean,
  site: LiveSite | undefined,
): ActiveConstruction {
  const parent = state.current;
  const { profile } = info;
  const construction = takeConstruction();
  construction.info = info;
  construction.parent = parent;
  construction.depth = construction.pinnedTo = parent === undefined ? 0 : parent.depth + 1;
  construction.isStatic = isStatic;
  construction.site = site;
  construction.awaitsObject = construction.escaped = false;
  construction.hash = info.hash;
  construction.secondHash = site !== undefined ? site.hash : isStatic ? 1 : 0;

  construction.logMark = state.logLength;
  construction.loggedMark = state.loggedFrames;
  construction.children = 0;
  construction.outcome = 'unfinished';
  construction.detailed = parent !== undefined && parent.detailed && parent.children < STEP_REPEATS;
  if (profile.started < DETAILED_CONSTRUCTIONS) beginDetailed(construction);
  startPhase(construction);
  state.current = construction;
  if (parent === undefined) {
    switches.on = switches.writes = switches.full = true;
    scheduleEndOfTurn();
  }
  return construction;
}

export function bind(construction: ActiveConstruction, self: unknown): void {
  construction.awaitsObject = false;
  if (self === construction.object || self === construction.proxy || !isObject(self)) return;
  if (isProxy(self)) {
    construction.proxy = self;
    return;
  }
  construction.object = self;
  construction.proxy = undefined;
  const prototype = getPrototypeOf(self);
  if (construction.info.prototype === undefined && prototype)
    construction.info = infoOfPrototype(prototype);
}

function leaveOut(construction: ActiveConstruction, parent: ActiveConstruction): void {
  countFold();

  parent.extra.lossy = true;
  // The calls that led to it go too.
  for (let index = construction.loggedMark; index < state.loggedFrames; index++)
    state.frames[index]!.entry = undefined;
  state.loggedFrames = construction.loggedMark;
  truncateLog(construction.logMark);
}

function foldIntoSibling(construction: ActiveConstruction, parent: ActiveConstruction): boolean {
  const { site } = construction;
  parent.children++;
  const early =
    site !== undefined
      ? isEarlyVisit(site, parent, CONSTRUCTION_REPEATS)
      : parent.children <= STEP_REPEATS;
  if (early || !construction.shape) return false;
  const seen = (parent.extra.seenChildren ??= new SafeMap());
  const key = mix(mix(construction.hash, construction.secondHash), parent.phase);
  const sibling = seen.get(key);
  if (sibling) sibling.repeats++;
  else seen.set(key, construction.extra);
  return sibling !== undefined;
}

/** It goes into the trace by itself, so that what it lies in can still be left out. */
function cutOff(construction: ActiveConstruction, parent: ActiveConstruction): void {
  const { rare, depth } = construction;
  if (rare?.novel) archive(construction);
  else dropped[depth >= MAX_DEPTH ? 'depth' : 'steps']++;
  const deepest = rare?.cutAtDepth || depth + 1;
  if (depth >= MAX_DEPTH && deepest > parent.extra.cutAtDepth) parent.extra.cutAtDepth = deepest;
  leaveOut(construction, parent);
}

function endNested(construction: ActiveConstruction, parent: ActiveConstruction): void {
  if (foldIntoSibling(construction, parent)) return leaveOut(construction, parent);
  addToHash(parent, mix(topFrame().hash, construction.hash), construction.secondHash);
  if (construction.pinnedTo < parent.pinnedTo) parent.pinnedTo = construction.pinnedTo;
  if (construction.rare?.novel) parent.extra.novel = true;
  if (construction.rare?.unusual) parent.extra.unusual = true;
}

function fail(construction: ActiveConstruction): void {
  construction.extra.failure = noteFailure();
  addToHash(construction, Flag.Threw, construction.extra.cutAtDepth ? 2 : 1);
  if (!construction.isStatic) markHeldEscapes(construction);
}

function addIfKept(construction: ActiveConstruction, cut: boolean): void {
  // The member touched last tells one way of failing from another.
  const failure = mix(construction.info.hash, construction.last?.site!.hash ?? 2);
  const failsAnew = construction.outcome === 'threw' && !cut && isNewSignature(failure);
  if (
    hasNewNote(construction) ||
    failsAnew ||
    (construction.rare?.lacks && construction.rare.novel)
  )
    construction.extra.novel = construction.extra.unusual = true;
  if (construction.rare?.novel || (archivedSteps() < MAX_STEPS_IN_TRACE && !cut))
    construction.shape = addShape(construction);
}

export function endConstruction(construction: ActiveConstruction, threw: boolean): void {
  const { parent, info, object, depth } = construction;
  // A new shape counts as known from here on, so it has to get into the trace.
  if (threw || findShape(construction) === undefined) requireStack();
  construction.outcome = threw ? 'threw' : 'returned';
  if (threw) fail(construction);
  if (construction.rare !== undefined) confirmShadows(construction);
  push('end', Flag.None, undefined, construction);

  const cut =
    depth > 0 &&
    construction.pinnedTo === depth &&
    (depth >= MAX_DEPTH || construction.logStart >= MAX_STEPS_PER_ROOT);
  const isNew = (construction.shape = findShape(construction)) === undefined;
  if (isNew) addIfKept(construction, cut);
  const { shape } = construction;
  if (shape !== undefined) shape.count++;
  // Watched constructions are counted with one that no finding can rest on.
  const isPlain = !threw && !construction.rare?.watched;
  if (isPlain && shape !== undefined) info.profile.latest = shape;
  else if (construction.site) construction.site.cache = undefined;
  if (
    object !== undefined &&
    (threw || construction.detailed || info.opaque || construction.isStatic)
  )
    finished.set(object, threw ? undefined : shape);

  run.revision++;
  state.current = parent;
  if (parent !== undefined)
    return cut ? cutOff(construction, parent) : endNested(construction, parent);
  updateSwitches();
  if (shape === undefined) dropped.trace++;
  else if (isNew) archive(construction);
  const { rare } = construction;

  truncateLog(0);
  peeked.value = peeked.holder = undefined;
  if (isNew && shape !== undefined) checkpoint(rare?.novel === true, !rare?.unusual);
}

/**
 * A class whose recorded constructions were all plain is from then on only watched. Its hooks keep the
 * stack of frames and log nothing. Each function here says whether the step was plain too; if not,
 * the hook starts the recording and goes on as for any recorded construction.
 */
import { isObject, mapForEach, some } from '../builtins.ts';
import { run, scheduleEndOfTurn } from '../host.ts';
import { type ClassInfo, infoOfConstruction, membersOf } from '../inspect/classes.ts';
import {
  Found,
  hasValue,
  isData,
  ownDescriptor,
  peekPrivate,
  takePeeked,
} from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import { DETAILED_CONSTRUCTIONS } from '../limits.ts';
import type { PrivateReader } from '../protocol.ts';
import { takeNewSite } from '../record/creation.ts';
import { expectResult, keyOf } from '../record/reads.ts';
import {
  type Frame,
  nextFrame,
  type Shape,
  Stage,
  state,
  switches,
  topFrame,
  updateSwitches,
} from '../record/state.ts';
import type { LiveSite } from '../sites.ts';

/** With `if (url) this.url = url` still to be seen, an earlier read of `url` must not be forgotten. */
function mayBeOverwritten({ chain, profile }: ClassInfo, { key }: LiveSite): boolean {
  const isUnseenWrite = (site: LiveSite): boolean =>
    site.kind === 'write' &&
    site.key === key &&
    !site.facts.unconditional &&
    !profile.seen.has(site);
  return some(chain, ({ site }) => some(membersOf(site), isUnseenWrite));
}

function isPlain(info: ClassInfo): boolean {
  let plain = info.plain && !some(info.chain, ({ site }) => !site || site.facts.es5);
  mapForEach(info.profile.seen, (_, site: LiveSite) => (plain &&= !mayBeOverwritten(info, site)));
  return plain;
}

/** It holds no closure, for which each call would allocate a context. */
function watchableClass(site: LiveSite, target: unknown, self: unknown): ClassInfo | undefined {
  const info = infoOfConstruction(site, target, self);
  const { profile } = info;
  if (profile.started < DETAILED_CONSTRUCTIONS || profile.sensitive || profile.latest === undefined)
    return undefined;
  if (!(profile.isPlain ??= isPlain(info))) return undefined;
  if (target !== undefined && target === site.lastTarget) site.watchedInPhase = state.phases;
  return info;
}

/** The outermost constructor's frame of the watched construction that is making `value`. */
function frameOfObject(value: unknown): Frame | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  let root = state.watched;
  while (root !== undefined && root.self !== value) root = root.outer;
  return root;
}

/** For a constructor that a field or a default argument has opened, or that `super()` calls. */
function joinConstruction(top: Frame, site: LiveSite, self: unknown): Frame | undefined {
  const root = state.watched!;
  if (top.site === site && (self === undefined || root.self === self)) return top;
  if (top.site.kind !== 'super') return undefined;
  const frame = nextFrame(site, Stage.Opened);
  top.stage = Stage.Entered;
  root.self ??= self;
  return frame;
}

/** The constructor's frame, opened by whichever comes first: a field, a default argument or the body. */
export function watchConstructor(
  site: LiveSite,
  target: unknown,
  self: unknown,
): Frame | undefined {
  const outer = state.watched;
  if (outer !== undefined && topFrame().stage === Stage.Opened) {
    const joined = joinConstruction(topFrame(), site, self);
    if (joined !== undefined) return joined;
  }
  // Only recording changes what is known of a class, and each recording starts a phase.
  const info =
    site.watchedInPhase === state.phases && site.lastTarget === target
      ? (site.cache as ClassInfo)
      : watchableClass(site, target, self);
  if (info === undefined) return undefined;
  if (outer === undefined) scheduleEndOfTurn();
  const newSite = takeNewSite(target, info);
  const frame = nextFrame(site, Stage.Opened);
  if (outer === undefined) switches.on = switches.writes = true;
  frame.self = self;
  frame.info = info;
  frame.newSite = newSite;
  frame.outer = outer;
  return (state.watched = frame);
}

export function watchBody(frame: Frame): void {
  const { bodySite } = frame.site;
  frame.stage = Stage.InBody;
  if (bodySite !== undefined) nextFrame(bodySite, Stage.None);
}

/** The first sign that `super()` has returned. False if it gave another object, or stood in a closure. */
export function watchSuperEnd(frame: Frame, self: unknown): boolean {
  if (state.watched!.self !== self || frame.stage === Stage.InBody) return false;
  if (frame.stage === Stage.SuperDone) return frame.index === state.frameCount - 1;
  if (frame.index !== state.frameCount - 2) return false;
  state.frameCount--;
  frame.stage = Stage.SuperDone;
  return true;
}

export function watchField(site: LiveSite, self: unknown): boolean {
  const { constructorSite, derived } = site.owner!;
  if (self === undefined || (derived && state.frameCount === 0)) return false;
  let frame = derived ? topFrame() : watchConstructor(constructorSite!, undefined, self);
  if (frame?.site.kind === 'super') frame = state.frames[frame.index - 1];
  if (
    frame === undefined ||
    frame.site !== constructorSite ||
    (derived && !watchSuperEnd(frame, self))
  )
    return false;
  frame.nextField = site.order;
  nextFrame(site, Stage.None);
  return true;
}

/** A field or a default argument ends. */
export function watchSpanEnd(site: LiveSite): boolean {
  if (topFrame().site !== site) return false;
  state.frameCount--;
  if (site.kind === 'field') state.frames[state.frameCount - 1]!.nextField = site.order + 1;
  return true;
}

/** The shape that a watched construction is counted with. */
function shapeOf({ newSite, info }: Frame): Shape {
  const shape = newSite === undefined ? undefined : (newSite.cache as Shape | undefined);
  const fits = shape !== undefined && shape.classHash === info!.hash;
  return fits ? shape : (info!.profile.latest as Shape);
}

/** A call ends, or a constructor with its body. */
export function watchExit(frame: Frame, result: unknown): boolean {
  const { frames, frameCount } = state;
  const { index, stage } = frame;
  if (stage === Stage.None) {
    if (index !== frameCount - 1) return false;
    if (frames[index - 1]!.expected !== undefined && isWatched(result)) return false;
  } else if (result !== undefined || stage !== Stage.InBody || frameCount > index + 2) return false;
  if (frame === state.watched) {
    shapeOf(frame).count++;
    state.watched = frame.outer;
  }
  // No call from here to the count of frames, or a stack overflow could leave the two at odds.
  frames[frameCount - 1]!.expected = undefined;
  frame.self = frame.args = frame.expected = frame.info = undefined;
  state.frameCount = index;
  if (index > 0) return true;
  run.revision++;
  updateSwitches();
  return true;
}

function isFamiliar(site: LiveSite, { hash, profile }: ClassInfo): boolean {
  if (site.lastClass !== hash && !profile.seen.has(site)) return false;
  site.lastClass = hash;
  topFrame().lastUse = site;
  return true;
}

/** Plain: each member that it reads of a watched object is one that it has read before, and holds a value. */
export function watchRead(
  site: LiveSite,
  receiver: unknown,
  reader?: PrivateReader,
  first?: unknown,
  second?: unknown,
): boolean {
  const root = frameOfObject(receiver);
  const { next } = site;
  if (root === undefined && (next.length === 0 || !isObject(receiver))) return true;
  const object = receiver as object;
  const key = keyOf(site, first, second);
  // A site without a key only lists the properties of a pattern.
  let value = key === undefined && site.hints.key === undefined ? receiver : undefined;
  let isMethod = false;
  // A watched object is never a Proxy.
  const canLook = key !== undefined && (root !== undefined || !isProxy(object));
  if (canLook && site.isPrivate) {
    const found = reader ? peekPrivate(object, key, site.hints.private, reader) : Found.Absent;
    if (hasValue(found)) value = takePeeked();
  } else if (canLook) {
    const own = ownDescriptor(object, key);
    if (own === undefined) isMethod = root !== undefined && next.length === 0 && key in object;
    else if (isData(own)) value = own.value;
  }
  if (root !== undefined && (value !== receiver || next.length === 0)) {
    if (
      (!isMethod && (value === undefined || value === null)) ||
      site.key === undefined ||
      !isFamiliar(site, root.info!)
    )
      return false;
  } else if (value === undefined) expectResult(next, key);
  for (let index = 0; index < next.length; index++)
    if (!watchRead(next[index]!, value, reader, first, second)) return false;
  return true;
}

/** For a write to the object, or a call that it is handed to. */
export function watchUse(site: LiveSite, object: unknown, isUsual: boolean): boolean {
  const root = frameOfObject(object);
  return root === undefined || (isUsual && isFamiliar(site, root.info!));
}

export const isWatched = (value: unknown): boolean => frameOfObject(value) !== undefined;

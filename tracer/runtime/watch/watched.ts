/**
 * A class whose recorded constructions were all plain is from then on only watched. Its hooks keep the
 * stack of frames and log nothing. Each function here says whether the step was plain too; if not,
 * the hook starts the recording and goes on as for any recorded construction.
 */
import { hasOwn, isObject, mapForEach, some } from '../builtins.ts';
import { run, scheduleEndOfTurn } from '../host.ts';
import { type ClassInfo, infoOfConstruction, membersOf } from '../inspect/classes.ts';
import { hasValue, ownValue, peekPrivate, takePeeked } from '../inspect/peek.ts';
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
function canWatch(info: ClassInfo): boolean {
  const { profile } = info;
  if (profile.started < DETAILED_CONSTRUCTIONS || profile.sensitive || profile.latest === undefined)
    return false;
  return (profile.isPlain ??= isPlain(info));
}

/** The outermost constructor's frame of the watched construction that is making `value`. */
function frameOfObject(value: unknown): Frame | undefined {
  if (!isObject(value)) return undefined;
  let root = state.frames[state.frameCount - 1]!.root;
  while (root !== undefined && root.self !== value)
    root = root.index > 0 ? state.frames[root.index - 1]!.root : undefined;
  return root;
}

export function watchSpan(site: LiveSite, self?: unknown): Frame {
  const frame = nextFrame(site);
  frame.root = state.frames[frame.index - 1]!.root;
  frame.self = self;
  return frame;
}

/** The constructor's frame, opened by whichever comes first: a field, a default argument or the body. */
export function watchConstructor(
  site: LiveSite,
  target: unknown,
  self: unknown,
): Frame | undefined {
  const top = state.frameCount > 0 ? state.frames[state.frameCount - 1]! : undefined;
  if (top !== undefined && top.stage === Stage.Opened) {
    const root = top.root!;
    if (top.site === site && (self === undefined || root.self === self)) return top;
    if (top.site.kind === 'super') {
      top.stage = Stage.Entered;
      root.self ??= self;
      return watchSpan(site);
    }
  }
  const info = infoOfConstruction(site, target, self);
  if (!canWatch(info)) return undefined;
  if (top === undefined) {
    switches.on = switches.writes = true;
    scheduleEndOfTurn();
  }
  const frame = nextFrame(site);
  frame.root = frame;
  frame.self = self;
  frame.info = info;
  frame.newSite = takeNewSite(target, info);
  return frame;
}

export function watchBody(frame: Frame): void {
  const { bodySite } = frame.site.owner!;
  frame.stage = Stage.InBody;
  if (bodySite !== undefined) nextFrame(bodySite).root = frame.root;
}

/** The first sign that `super()` has returned. False if it gave another object, or stood in a closure. */
export function watchSuperEnd(frame: Frame, self: unknown): boolean {
  if (frame.root!.self !== self || frame.stage === Stage.InBody) return false;
  if (frame.stage === Stage.SuperDone) return frame.index === state.frameCount - 1;
  if (frame.index !== state.frameCount - 2) return false;
  state.frameCount--;
  frame.stage = Stage.SuperDone;
  return true;
}

export function watchField(site: LiveSite, self: unknown): boolean {
  const { constructorSite, derived } = site.owner!;
  if (self === undefined || (derived && state.frameCount === 0)) return false;
  let frame = derived
    ? state.frames[state.frameCount - 1]
    : watchConstructor(constructorSite!, undefined, self);
  if (frame?.site.kind === 'super') frame = state.frames[frame.index - 1];
  if (
    frame === undefined ||
    frame.site !== constructorSite ||
    (derived && !watchSuperEnd(frame, self))
  )
    return false;
  frame.nextField = site.order;
  watchSpan(site);
  return true;
}

/** A field or a default argument ends. */
export function watchSpanEnd(site: LiveSite): boolean {
  if (state.frames[state.frameCount - 1]!.site !== site) return false;
  state.frameCount--;
  if (site.kind === 'field') state.frames[state.frameCount - 1]!.nextField = site.order + 1;
  return true;
}

export function watchExit(frame: Frame, result: unknown): boolean {
  const { site, index, info } = frame;
  if (site.isCall) {
    const caller = state.frames[index - 1]!;
    if (index !== state.frameCount - 1 || (caller.expected !== undefined && frameOfObject(result)))
      return false;
  } else if (result !== undefined || frame.stage !== Stage.InBody || state.frameCount > index + 2)
    return false;
  else if (state.frameCount > index + 1) state.frames[index + 1]!.expected = undefined;
  state.frameCount = index;
  frame.self = frame.args = frame.expected = frame.info = undefined;
  if (info === undefined) return true;
  const shape = frame.newSite?.cache as Shape | undefined;
  (shape !== undefined && shape.classHash === info.hash ? shape : (info.profile.latest as Shape))
    .count++;
  run.revision++;
  if (index === 0) updateSwitches();
  return true;
}

function isFamiliar(site: LiveSite, { hash, profile }: ClassInfo): boolean {
  if (site.lastClass !== hash && !profile.seen.has(site)) return false;
  site.lastClass = hash;
  state.frames[state.frameCount - 1]!.lastUse = site;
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
  if (site.isPrivate)
    value =
      reader && !isProxy(object) && hasValue(peekPrivate(object, key!, site.hints.private, reader))
        ? takePeeked()
        : undefined;
  else if (key !== undefined) value = ownValue(object, key);
  if (root !== undefined && (value !== receiver || next.length === 0)) {
    const isMethod =
      value === undefined &&
      key !== undefined &&
      next.length === 0 &&
      !hasOwn(object, key) &&
      key in object;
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

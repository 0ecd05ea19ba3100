/** Constructors: which construction each belongs to, and its way through super call, fields and body. */
import { isObject, mapList, some } from './builtins.ts';
import { beginBuild, bind, buildOf } from './builds.ts';
import { type ClassInfo, infoOfConstruction } from './class-info.ts';
import { takeNewSite } from './creation.ts';
import {
  closeSuper,
  defineSilentFields,
  ENTERED,
  forEachLeadingFunction,
  IN_BODY,
  noticeParameterProperties,
  OPENED,
  SUPER_DONE,
} from './fields.ts';
import { isNewSignature } from './folding.ts';
import { openSpan, popFrame, pushFrame, returnToSite, unwindTo } from './frames.ts';
import { mix } from './hash.ts';
import { addToHash, ARGUMENT, DEFAULT, ENTER, logPendingFrames, record, THREW } from './log.ts';
import { previewObject } from './preview.ts';
import type { LiveSite } from './site.ts';
import { type Build, type Frame, startPhase, state, topFrame } from './state.ts';
import { sync, syncMember } from './untraced.ts';

const MAX_GIVEN_BITS = 20;
/** A super span's stage once a base constructor has started in it. */
const BASE_STARTED = 1;

/** The innermost span of the innermost construction that is not a mere call. */
function structuralFrame(): Frame {
  let index = state.frameCount - 1;
  while (index > 0 && isCall(state.frames[index]!.site)) index--;
  return state.frames[index]!;
}

export function isCall({ kind }: LiveSite): boolean {
  return kind === 'function' || kind === 'method' || kind === 'getter' || kind === 'setter';
}

function isRunning(build: Build, site: LiveSite): boolean {
  for (let index = state.frameCount - 1; state.frames[index]?.build === build; index--) {
    if (state.frames[index]!.site === site) return true;
  }
  return false;
}

/** Whether a constructor that starts now is the base of the innermost construction. */
function continues(build: Build, classSite: LiveSite, info: ClassInfo, target: unknown): boolean {
  const unknown = build.info.prototype === undefined;
  const sameClass = unknown ? !target || target === build.target : info === build.info;
  if (!sameClass || build.isStatic || state.frameCount === 0) return false;
  const frame = structuralFrame();
  if (frame.site.kind !== 'super') {
    // An old-style constructor may reach its base through any helper.
    return frame.site.owner?.facts.es5 === true && !isRunning(build, classSite.constructorSite!);
  }
  if (frame.stage === BASE_STARTED) return false;
  frame.stage = BASE_STARTED;
  return true;
}

function openConstructor(site: LiveSite, build: Build, outermost: boolean): Frame {
  const frame = pushFrame(site, build, build);
  frame.outermost = outermost;
  return frame;
}

/** The constructor's frame, opened by whichever comes first: a field, a default argument or the body. */
export function constructorFrame(classSite: LiveSite, target: unknown, self: unknown): Frame {
  const site = classSite.constructorSite!;
  if (state.frameCount > 0) {
    const top = topFrame();
    const same = self === undefined || top.build.object === self;
    if (top.site === site && top.stage === OPENED && same) return top;
  }
  const info = infoOfConstruction(site, target, self);
  let build = state.build;
  const outermost = !build || !continues(build, classSite, info, target);
  if (outermost) {
    build = beginBuild(info, false, takeNewSite(target, info));
    build.target = target;
  }
  const frame = openConstructor(site, build!, outermost);
  if (outermost) build!.object = self as object | undefined;
  else if (self !== undefined) bind(build!, self);
  logPendingFrames();
  return frame;
}

function startBody(frame: Frame): void {
  const classSite = frame.site.owner!;
  if (frame.nextField < classSite.fields.length)
    defineSilentFields(frame, classSite.fields, Infinity);
  if (classSite.parameterProperties.length > 0) {
    noticeParameterProperties(frame, frame.entry!.detail as IArguments);
  }
  frame.stage = IN_BODY;
  startPhase(frame.build);
  if (classSite.bodySite) openSpan(classSite.bodySite, frame.build);
}

/** A bit for each argument that is not undefined. */
export function givenArguments(args: IArguments): number {
  let given = 0;
  for (let index = 0; index < args.length && index < MAX_GIVEN_BITS; index++) {
    if (args[index] !== undefined) given |= 1 << index;
  }
  return given;
}

export function beginDefault(site: LiveSite, target: unknown, self: unknown): void {
  openSpan(site, constructorFrame(site.owner!, target, self).build);
}

export function endDefault(site: LiveSite, value: unknown): void {
  if (returnToSite(site)) popFrame(0, value);
}

export function literalDefault(
  site: LiveSite,
  value: unknown,
  target: unknown,
  self: unknown,
): void {
  record(DEFAULT, 0, site, constructorFrame(site.owner!, target, self).build, undefined, value);
}

export function enterConstructor(frame: Frame, args: IArguments | undefined): Frame {
  const { build, entry, site } = frame;
  const given = args ? givenArguments(args) : 0;
  addToHash(build, given, ENTER);
  entry!.flags = given;
  entry!.detail = args;
  if (build.detailed && args) {
    entry!.value = mapList(args, (value) =>
      isObject(value) ? previewObject(value, true) : undefined,
    );
  }
  frame.stage = ENTERED;
  if (!site.owner!.derived && !site.hints.callsBase) startBody(frame);
  return frame;
}

/** A constructor function called without `new` is a base only if it runs for the object being made. */
export function enterAsBase(site: LiveSite, self: unknown): Frame | undefined {
  const build = buildOf(self);
  if (!build || build !== state.build || build.isStatic || isRunning(build, site)) return undefined;
  const inChain = some(build.info.chain, (link) => link.site === site.owner);
  if (!inChain && structuralFrame().site.kind !== 'super') return undefined;
  const frame = openConstructor(site, build, false);
  logPendingFrames();
  return frame;
}

export function beginSuper(site: LiveSite): void {
  const build = state.build;
  if (!build) return;
  startPhase(build);
  openSpan(site, build);
  build.awaitsObject = build.info.opaque && build.object === undefined;
}

export function superArgument(site: LiveSite, value: unknown): void {
  if (state.build) record(ARGUMENT, 0, site, state.build, undefined, value);
  if (site.next.length > 0) beginSuper(site.next[0]!);
}

export function endSuper(site: LiveSite, self: unknown, frame: Frame): void {
  if (frame.stage < SUPER_DONE) closeSuper(frame, self, Infinity);
  if (frame.stage < IN_BODY) return startBody(frame);
  // A constructor function may run a second base from its body.
  if (!returnToSite(site)) return;
  sync(frame.build, site);
  popFrame(0, undefined);
}

function closeBody(frame: Frame, threw: boolean): void {
  const hasBody = state.frameCount > frame.index + 1;
  const body = hasBody && state.frames[frame.index + 1]!.site.kind === 'body';
  const open = frame.index + (body ? 2 : 1);
  if (state.frameCount > open) unwindTo(open);
  const { build } = frame;
  if (build.detailed || build.rare) sync(build, frame.site);
  if (!frame.outermost && !threw) {
    // A subclass's first functions have no hook to look at what they replace.
    const subclass = state.frames[frame.index - 1]!.site.owner;
    if (subclass?.fields[0]?.silent) {
      forEachLeadingFunction(subclass, (key) => syncMember(build, key, frame.site, false));
    }
  }
  if (body) popFrame(threw ? THREW : 0, undefined);
}

export function exitConstructor(frame: Frame, result: unknown, threw: boolean): void {
  const { build, outermost } = frame;
  const classSite = frame.site.owner!;
  closeBody(frame, threw);
  const replacement = !threw && isObject(result) && result !== build.object ? result : undefined;
  // The engine throws for a derived constructor that ends without an object to give.
  const refused =
    classSite.derived && !isObject(result) && (frame.stage < SUPER_DONE || result !== undefined);
  if (
    classSite.facts.es5 &&
    frame.stage < IN_BODY &&
    isNewSignature(mix(~build.info.hash, classSite.hash))
  ) {
    build.extra.novel = true;
  }
  popFrame(threw ? THREW : 0, replacement, threw || refused);
  if (outermost || !(threw || refused)) return;
  const caller = topFrame();
  if (caller.site.hints.uncaught) exitConstructor(state.frames[caller.index - 1]!, undefined, true);
}

/** Constructors: which construction each belongs to, and its way through super call, fields and body. */
import { isObject, mapList, some } from '../builtins.ts';
import { mix } from '../hash.ts';
import { type ClassInfo, infoOfConstruction } from '../inspect/classes.ts';
import { Found } from '../inspect/peek.ts';
import { previewObject } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { beginConstruction, bind } from './constructions.ts';
import { takeNewSite } from './creation.ts';
import { isNewSignature } from './folding.ts';
import { openSpan, popFrame, pushFrame, returnTo, unwindTo } from './frames.ts';
import {
  closeSuper,
  defineSilentFields,
  logLiteralDefaults,
  noticeParameterProperties,
} from './hookless.ts';
import { addToHash, logPendingFrames, record } from './log.ts';
import { followBaseless } from '../watch/baseless.ts';
import { lackedMembers } from './skipped-base.ts';
import {
  type ActiveConstruction,
  constructionOf,
  Flag,
  type Frame,
  Stage,
  startPhase,
  state,
  topFrame,
} from './state.ts';
import { sync, syncMember } from './untraced.ts';

/** The innermost span that is not a mere call. */
function structuralFrame(): Frame {
  let index = state.frameCount - 1;
  while (index > 0 && state.frames[index]!.site.isCall) index--;
  return state.frames[index]!;
}

function isRunning(construction: ActiveConstruction, site: LiveSite): boolean {
  for (
    let index = state.frameCount - 1;
    index >= 0 && state.frames[index]!.construction === construction;
    index--
  )
    if (state.frames[index]!.site === site) return true;
  return false;
}

/** Whether a constructor that starts now is the base of the innermost construction. */
function continues(
  current: ActiveConstruction,
  site: LiveSite,
  info: ClassInfo,
  target: unknown,
): boolean {
  const sameClass =
    current.info.prototype === undefined
      ? !target || target === current.target
      : info === current.info;
  if (!sameClass || current.isStatic || state.frameCount === 0) return false;
  const frame = structuralFrame();
  // An old-style constructor may reach its base through any helper.
  if (frame.site.kind !== 'super')
    return frame.site.owner?.facts.es5 === true && !isRunning(current, site);
  if (frame.stage === Stage.Entered) return false;
  frame.stage = Stage.Entered;
  return true;
}

function openBase(site: LiveSite, construction: ActiveConstruction): Frame {
  const frame = pushFrame(site, construction, construction);
  addToHash(construction, frame.hash, 0);
  logPendingFrames();
  return frame;
}

/** The constructor's frame, opened by whichever comes first: a field, a default argument or the body. */
export function constructorFrame(site: LiveSite, target: unknown, self: unknown): Frame {
  const { current } = state;
  if (state.frameCount > 0) {
    const top = topFrame();
    if (
      top.site === site &&
      top.stage === Stage.Opened &&
      (self === undefined || top.construction.object === self)
    )
      return top;
  }
  const isSameTarget =
    current !== undefined &&
    target !== undefined &&
    target === current.target &&
    current.info.prototype !== undefined &&
    self === undefined;
  const info = isSameTarget ? current.info : infoOfConstruction(site, target, self);
  if (current !== undefined && continues(current, site, info, target)) {
    if (self !== undefined) bind(current, self);
    return openBase(site, current);
  }
  const construction = beginConstruction(info, false, takeNewSite(target, info));
  construction.target = target;
  construction.object = self as object | undefined;
  const frame = pushFrame(site, construction, construction, true);
  logPendingFrames();
  return frame;
}

function startBody(frame: Frame): void {
  const { fields, parameterProperties, bodySite } = frame.site.owner!;
  if (frame.nextField < fields.length) defineSilentFields(frame, fields, Infinity);
  if (parameterProperties.length > 0) noticeParameterProperties(frame, frame.args);
  frame.stage = Stage.InBody;
  startPhase(frame.construction);
  if (bodySite !== undefined) openSpan(bodySite, frame.construction);
}

function logArguments(frame: Frame, args: IArguments): void {
  frame.entry!.detail = args;
  logLiteralDefaults(frame, args);
  if (frame.construction.detailed)
    frame.entry!.value = mapList(args, (value) =>
      isObject(value) ? previewObject(value, true) : undefined,
    );
}

export function enterConstructor(frame: Frame, args: IArguments | undefined): Frame {
  const { site } = frame;
  frame.args = args;
  if (frame.entry !== undefined && args !== undefined) logArguments(frame, args);
  frame.stage = Stage.Entered;
  if (!site.owner!.derived && !site.callsBase) startBody(frame);
  return frame;
}

/** A constructor function called without `new` is a base only if it runs for the object being made. */
export function enterAsBase(site: LiveSite, self: unknown): Frame | undefined {
  const construction = constructionOf(self);
  if (
    !construction ||
    construction !== state.current ||
    construction.isStatic ||
    isRunning(construction, site)
  )
    return undefined;
  const inChain = some(construction.info.chain, (link) => link.site === site.owner);
  return inChain || structuralFrame().site.kind === 'super'
    ? openBase(site, construction)
    : undefined;
}

export function beginSuper(site: LiveSite): void {
  const { current } = state;
  // A constructor function may be running as a plain function.
  if (current === undefined || (site.owner!.facts.es5 && topFrame().site.isCall)) return;
  site.owner!.superSite = site;
  startPhase(current);
  addToHash(current, pushFrame(site, current, current).hash, 0);
  logPendingFrames();
  current.awaitsObject = current.info.opaque && current.object === undefined;
}

export function superArgument(site: LiveSite, value: unknown): void {
  if (state.current)
    record('argument', Flag.Descriptive, Found.Absent, site, state.current, undefined, value);
  if (site.next.length > 0) beginSuper(site.next[0]!);
}

export function endSuper(site: LiveSite, self: unknown, frame: Frame): void {
  if (frame.stage < Stage.SuperDone) closeSuper(frame, self, Infinity);
  if (frame.stage < Stage.InBody) return startBody(frame);
  // A constructor function may run a second base from its body.
  if (!returnTo(site)) return;
  sync(frame.construction, site);
  popFrame(Flag.None, undefined);
}

/** A subclass's first functions have no hook to look at what they replace. */
function lookBeforeFunctions({ construction, site }: Frame, fields: LiveSite[]): void {
  for (
    let index = 0;
    index < fields.length && fields[index]!.silent && !fields[index]!.facts.bare;
    index++
  ) {
    const { key, isPrivate } = fields[index]!;
    if (key !== undefined && !isPrivate) syncMember(construction, key, site, Flag.None);
  }
}

function checkBase({ construction, site, stage }: Frame): void {
  const classSite = site.owner!;
  if (construction.info.chain.length < 2 || (site.callsBase && stage === Stage.InBody)) return;
  const lacks = lackedMembers(construction, classSite);
  if (lacks.length > 0) construction.extra.lacks = lacks;
  if (lacks.length > 0 && classSite.facts.defersBase)
    followBaseless(site, construction.object!, lacks);
  addToHash(construction, classSite.hash, lacks.length);
  if (isNewSignature(mix(mix(~construction.info.hash, classSite.hash), lacks.length)))
    construction.extra.novel = true;
}

export function exitConstructor(frame: Frame, result: unknown, threw: boolean): void {
  const { construction, outermost, site, index } = frame;
  const classSite = site.owner!;
  const hasBody = state.frameCount > index + 1 && state.frames[index + 1]!.site.kind === 'body';
  const open = index + (hasBody ? 2 : 1);
  if (state.frameCount > open) unwindTo(open);
  sync(construction, site);
  if (!outermost && !threw)
    lookBeforeFunctions(frame, state.frames[index - 1]!.site.owner?.fields ?? []);
  if (classSite.facts.es5 && !threw) checkBase(frame);
  const returns = result !== undefined && !threw;
  const replacement =
    returns && isObject(result) && result !== construction.object ? result : undefined;
  if (replacement) {
    addToHash(construction, site.hash, 1);
    construction.info.profile.sensitive = true;
  }
  // The engine throws for a derived constructor that ends without an object to give.
  const failed =
    threw || (classSite.derived && !isObject(result) && (frame.stage < Stage.SuperDone || returns));

  if (hasBody) popFrame(threw ? Flag.Threw : Flag.None, undefined);
  popFrame(threw ? Flag.Threw : Flag.None, replacement, failed);
  if (!outermost && failed && topFrame().site.hints.uncaught)
    exitConstructor(state.frames[index - 2]!, undefined, true);
}

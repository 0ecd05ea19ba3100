/** Field initializers, static blocks and default arguments. */
import { infoOfSite } from '../inspect/classes.ts';
import { SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { beginConstruction } from './constructions.ts';
import { constructorFrame } from './constructors.ts';
import { define } from './define.ts';
import { openSpan, popFrame, pushFrame, returnTo, unwindTo } from './frames.ts';
import { closeSuper, defineSilentFields, noticeParameterProperties } from './hookless.ts';
import { logPendingFrames } from './log.ts';
import { constructionOf, Flag, type Frame, Stage, startPhase, state, topFrame } from './state.ts';

/** The frame of the derived constructor whose fields are now running. */
function derivedFrame(field: LiveSite, self: unknown): Frame | undefined {
  for (let index = state.frameCount - 1; index >= 0; index--) {
    const frame = state.frames[index]!;
    if (frame.site !== field.owner!.constructorSite) continue;
    if (frame.stage < Stage.SuperDone) closeSuper(frame, self, field.order);
    else if (index < state.frameCount - 1) unwindTo(index + 1);
    return frame;
  }
  return undefined;
}

/** The frame for a class's statics, which its first static hook opens. */
function staticsFrame(site: LiveSite): Frame | undefined {
  const classSite = site.owner!;
  let first = 0;
  while (classSite.statics[first]?.silent) first++;
  if (site.order > first) return returnTo(classSite);
  const construction = beginConstruction(infoOfSite(classSite), true, undefined);
  const frame = pushFrame(classSite, construction, undefined, true);
  logPendingFrames();
  // Naming the class in a hook would make some compilers rename it, so it is recognised later.
  construction.awaitsObject = true;
  defineSilentFields(frame, classSite.statics, site.order);
  return frame;
}

export function beginField(site: LiveSite, self: unknown): Frame | undefined {
  const classSite = site.owner!;
  const frame = site.facts.static
    ? staticsFrame(site)
    : classSite.derived
      ? derivedFrame(site, self)
      : constructorFrame(classSite.constructorSite!, undefined, self);
  if (frame === undefined) return undefined;
  if (!site.facts.static) {
    if (classSite.parameterProperties.length > 0) noticeParameterProperties(frame, undefined);
    if (frame.nextField < site.order) defineSilentFields(frame, classSite.fields, site.order);
  }
  startPhase(frame.construction);
  return openSpan(site, frame.construction);
}

export function beforeBareField(site: LiveSite, self: unknown): void {
  const frame = derivedFrame(site, self);
  if (frame) defineSilentFields(frame, site.owner!.fields, site.order);
}

/** After a field or a static block whose span has just closed. */
export function moveOn(site: LiveSite): void {
  const frame = topFrame();
  const { isStatic } = frame.construction;
  const list = isStatic ? site.owner!.statics : site.owner!.fields;
  frame.nextField = site.order + 1;
  defineSilentFields(frame, list, 0);
  if (isStatic && frame.nextField === list.length) popFrame(Flag.None, undefined);
}

export function endField(site: LiveSite, value: unknown): void {
  const span = returnTo(site);
  if (span === undefined) return;
  define(span.construction, site, value, false);
  popFrame(Flag.None, undefined);
  moveOn(site);
}

/** A field that a compiler has already moved into the constructor's body. */
export function beginLoweredField(site: LiveSite, self: unknown): void {
  const construction = constructionOf(self);
  if (construction !== undefined && construction === state.current) openSpan(site, construction);
}

export function endLoweredField(site: LiveSite, value: unknown, self: unknown): void {
  const construction = constructionOf(self);
  if (construction === undefined) return;
  define(
    construction,
    site,
    site.hints.callable ? SOME_FUNCTION : value,
    false,
    !site.hints.assigned,
  );
  if (topFrame().site === site) popFrame(Flag.None, undefined);
}

export function beginDefault(site: LiveSite, target: unknown, self: unknown): void {
  openSpan(site, constructorFrame(site.owner!.constructorSite!, target, self).construction);
}

export function endDefault(site: LiveSite, value: unknown): void {
  if (returnTo(site)) popFrame(Flag.None, value);
}

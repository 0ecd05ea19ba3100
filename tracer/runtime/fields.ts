/**
 * Field initializers and static blocks. A field that is bare or holds a function has no hook, since
 * one would change its meaning or its name; it is logged from the hooks of its neighbours.
 */
import { forEach, some } from './builtins.ts';
import { beginBuild, bind } from './builds.ts';
import { infoOfSite } from './class-info.ts';
import { constructorFrame } from './constructors.ts';
import { define } from './define.ts';
import { settleUndefined } from './faults.ts';
import { openSpan, popFrame, pushFrame, returnTo, returnToSite, unwindTo } from './frames.ts';
import type { Key } from './hash.ts';
import { lastStore } from './log.ts';
import { ownValue } from './peek.ts';
import { SOME_FUNCTION } from './preview.ts';
import type { LiveSite } from './site.ts';
import { type Frame, startPhase, state, topFrame } from './state.ts';
import { sync } from './untraced.ts';

/** How far a constructor has got. */
export const OPENED = 0;
export const ENTERED = 1;
export const SUPER_DONE = 2;
export const IN_BODY = 3;

/** Logs fields up to the next that has a hook. The first `ran` of the list have already run. */
export function defineSilentFields(frame: Frame, fields: LiveSite[], ran: number): void {
  while (frame.nextField < fields.length && fields[frame.nextField]!.silent) {
    const field = fields[frame.nextField++]!;
    const { bare, accessor } = field.facts;
    if (bare && !field.table.defines && !field.isPrivate && !accessor) continue;
    define(frame.build, field, bare ? undefined : SOME_FUNCTION, field.order < ran);
  }
}

/** The compiler decides whether these come before the fields or after, so the object has to tell. */
export function noticeParameterProperties(frame: Frame, args: IArguments | undefined): void {
  const { build } = frame;
  const sites = frame.site.owner!.parameterProperties;
  for (; frame.parametersSeen < sites.length; frame.parametersSeen++) {
    const site = sites[frame.parametersSeen]!;
    let value = ownValue(build.object, site.key!);
    if (args) value ??= site.order < args.length ? args[site.order] : value;
    else if (value === undefined || lastStore(build, site.key!)?.value === value) return;
    define(build, site, value, true);
  }
}

/** The first sign that `super()` has returned, be it a field's hook or the call's own. */
export function closeSuper(frame: Frame, self: unknown, ran: number): void {
  const { build } = frame;
  const classSite = frame.site.owner!;
  bind(build, self);
  let at = frame.index + 1;
  while (at < state.frameCount && state.frames[at]!.site.kind !== 'super') at++;
  if (at < state.frameCount) {
    if (state.frameCount > at + 1) unwindTo(at + 1);
    const span = topFrame();
    if (build.info.opaque) {
      const isOwn = (key: Key): boolean =>
        some(classSite.parameterProperties, (site) => site.key === key) ||
        some(classSite.fields, (site) => site.order < ran && site.key === key);
      sync(build, span.site, isOwn);
    }
    // The fields belong to the constructor, also if a closure made the call.
    while (state.frameCount > frame.index + 1) popFrame(0, undefined);
  }
  if (frame.stage < SUPER_DONE) frame.stage = SUPER_DONE;
  startPhase(build);
}

/** The frame of the derived constructor whose fields are now running. */
function derivedFrame(field: LiveSite, self: unknown): Frame | undefined {
  const classSite = field.owner!;
  for (let index = state.frameCount - 1; index >= 0; index--) {
    const frame = state.frames[index]!;
    if (frame.site !== classSite.constructorSite) continue;
    if (frame.stage < SUPER_DONE) closeSuper(frame, self, field.order);
    else if (index < state.frameCount - 1) unwindTo(index + 1);
    return frame;
  }
  return undefined;
}

/** The frame for a class's statics, which its first static hook opens. */
function staticsFrame(site: LiveSite): Frame | undefined {
  const classSite = site.owner!;
  let first = 0;
  while (classSite.statics[first]!.silent) first++;
  if (site.order > first) return returnTo((frame) => frame.site === classSite);
  const build = beginBuild(infoOfSite(classSite), true, undefined);
  const frame = pushFrame(classSite, build, undefined);
  frame.outermost = true;
  // The construction itself stands for this frame, so it has no step.
  state.loggedFrames = state.frameCount;
  // Naming the class in a hook would make some compilers rename it, so it is recognised later.
  build.awaitsObject = true;
  defineSilentFields(frame, classSite.statics, site.order);
  return frame;
}

function beginField(frame: Frame, site: LiveSite): Frame {
  if (!frame.build.isStatic) {
    const classSite = site.owner!;
    if (classSite.parameterProperties.length > 0) noticeParameterProperties(frame, undefined);
    if (frame.nextField < site.order) defineSilentFields(frame, classSite.fields, site.order);
  }
  startPhase(frame.build);
  return openSpan(site, frame.build);
}

export function beginFieldAt(site: LiveSite, self: unknown): void {
  const classSite = site.owner!;
  const frame = site.facts.static
    ? staticsFrame(site)
    : classSite.derived
      ? derivedFrame(site, self)
      : constructorFrame(classSite, undefined, self);
  if (frame) beginField(frame, site);
}

export function beginStaticBlock(site: LiveSite): Frame | undefined {
  const frame = staticsFrame(site);
  return frame && beginField(frame, site);
}

export function beforeBareField(site: LiveSite, self: unknown): void {
  const frame = derivedFrame(site, self);
  if (frame) defineSilentFields(frame, site.owner!.fields, site.order);
}

/** After a field or a static block whose span has just closed. */
export function moveOn(site: LiveSite): void {
  const frame = topFrame();
  const { isStatic } = frame.build;
  const list = isStatic ? site.owner!.statics : site.owner!.fields;
  frame.nextField = site.order + 1;
  defineSilentFields(frame, list, 0);
  if (isStatic && frame.nextField === list.length) popFrame(0, undefined);
}

export function endField(site: LiveSite, value: unknown): void {
  const span = returnToSite(site);
  if (!span) return;
  settleUndefined();
  define(span.build, site, value, false);
  popFrame(0, undefined);
  moveOn(site);
}

/** The keys of the functions that a class defines before any of its hooks runs. */
export function forEachLeadingFunction(classSite: LiveSite, visit: (key: Key) => void): void {
  let leading = true;
  forEach(classSite.fields, ({ silent, facts, key, isPrivate }) => {
    leading &&= silent && !facts.bare;
    if (leading && key !== undefined && !isPrivate) visit(key);
  });
}

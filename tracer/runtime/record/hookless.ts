/**
 * What a constructor does without a hook, and is logged from the hooks next to it. A hook would change
 * the meaning of a bare field, and the name of a field's function.
 */
import { forEach, some } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { ownValue } from '../inspect/peek.ts';
import { SOME_FUNCTION } from '../inspect/preview.ts';
import type { LiveSite } from '../sites.ts';
import { bind } from './constructions.ts';
import { define } from './define.ts';
import { popFrame, unwindTo } from './frames.ts';
import { lastStore, push } from './log.ts';
import { Flag, type Frame, Stage, startPhase, state, topFrame } from './state.ts';
import { noticeHiddenAccessors, sync } from './untraced.ts';

/** Logs fields up to the next that has a hook. The first `ran` of the list have already run. */
export function defineSilentFields(frame: Frame, fields: LiveSite[], ran: number): void {
  while (frame.nextField < fields.length && fields[frame.nextField]!.silent) {
    const field = fields[frame.nextField++]!;
    const { bare, accessor } = field.facts;
    if (bare && !field.table.defines && !field.isPrivate && !accessor) continue;
    define(frame.construction, field, bare ? undefined : SOME_FUNCTION, field.order < ran);
  }
}

/** The compiler decides whether these come before the fields or after, so the object has to tell. */
export function noticeParameterProperties(frame: Frame, args: IArguments | undefined): void {
  const { construction } = frame;
  const sites = frame.site.owner!.parameterProperties;
  for (; frame.parametersSeen < sites.length; frame.parametersSeen++) {
    const site = sites[frame.parametersSeen]!;
    let value = ownValue(construction.object, site.key!);
    if (args) value ??= site.order < args.length ? args[site.order] : value;
    else if (value === undefined || lastStore(construction, site.key!)?.value === value) return;
    define(construction, site, value, true);
  }
}

export function logLiteralDefaults({ site }: Frame, args: IArguments): void {
  forEach(site.hints.defaults ?? [], (each) => {
    if (each[1] < args.length && args[each[1]] !== undefined) return;
    const parameter = site.table.at(each[0]);
    push('enter', Flag.None, parameter, undefined);
    const value = each[2];
    push('exit', Flag.None, parameter, undefined, value);
  });
}

/** The first sign that `super()` has returned, be it a field's hook or the call's own. */
export function closeSuper(frame: Frame, self: unknown, ran: number): void {
  const { construction } = frame;
  const classSite = frame.site.owner!;
  bind(construction, self);
  let at = frame.index + 1;
  while (at < state.frameCount && state.frames[at]!.site.kind !== 'super') at++;
  if (at < state.frameCount) {
    if (state.frameCount > at + 1) unwindTo(at + 1);
    if (construction.info.opaque) {
      const isOwn = (key: Key): boolean =>
        some(classSite.parameterProperties, (site) => site.key === key) ||
        some(classSite.fields, (site) => site.order < ran && site.key === key);
      noticeHiddenAccessors(construction, classSite, topFrame().site, isOwn);
      sync(construction, topFrame().site, isOwn);
    }
    // The fields belong to the constructor, also if a closure made the call.
    while (state.frameCount > frame.index + 1) popFrame(Flag.None, undefined);
  }
  if (frame.stage < Stage.SuperDone) frame.stage = Stage.SuperDone;
  startPhase(construction);
}

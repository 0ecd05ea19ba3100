/** Functions, methods and accessors that run during a construction, and the ways out of any span. */
import { isObject } from '../builtins.ts';
import type { LiveSite } from '../sites.ts';
import { exitConstructor } from './constructors.ts';
import { moveOn } from './fields.ts';
import { countFold, mayLogAgain } from './folding.ts';
import { popFrame, pushFrame, unwindTo } from './frames.ts';
import { logPendingFrames } from './log.ts';
import { deliverResult } from './reads.ts';
import { constructionOf, Flag, type Frame, state, topFrame } from './state.ts';

/** A call on the object itself is a step; any other only if something happens in it. */
export function enterCall(site: LiveSite, self: unknown): Frame {
  const receiver = constructionOf(self);
  const frame = pushFrame(site, state.current!, receiver);
  if (receiver === undefined) return frame;
  if (mayLogAgain(site)) logPendingFrames();
  else countFold();
  return frame;
}

export function exit(frame: Frame, result: unknown, threw: boolean): void {
  const { site } = frame;
  // A closure that called super() lost its frame there, and the body's may have taken its place.
  if (site.kind === 'body') return;
  if (site.kind === 'constructor') return exitConstructor(frame, result, threw);
  if (state.frameCount > frame.index + 1) unwindTo(frame.index + 1);
  popFrame(threw ? Flag.Threw : Flag.None, threw ? undefined : result);
  if (site.kind === 'static-block') return threw ? popFrame(Flag.Threw, undefined) : moveOn(site);
  if (!threw && state.frameCount > 0 && topFrame().expected !== undefined && isObject(result))
    deliverResult(site, result);
}

/** Work that goes on after the construction is always logged. */
export function pause(frame: Frame): void {
  unwindTo(frame.index + 1);
  if (frame.entry === undefined && mayLogAgain(frame.site)) logPendingFrames();
  popFrame(Flag.Paused, undefined);
}

/** The program's `catch` has the error; `frame` is its function's. */
export function unwindToCatch({ index }: Frame): void {
  const inBody = index + 1 < state.frameCount && state.frames[index + 1]!.site.kind === 'body';
  unwindTo(index + (inBody ? 2 : 1));
}

/** Functions, methods and accessors that run during a construction, and the ways out of any span. */
import { forEach, isObject } from './builtins.ts';
import { buildOf } from './builds.ts';
import { exitConstructor } from './constructors.ts';
import { noteCatch } from './exceptions.ts';
import { settleProbes, settleUndefined } from './faults.ts';
import { moveOn } from './fields.ts';
import { countFold, isEarlyVisit, isOverCap } from './folding.ts';
import { isOpen, popFrame, pushFrame, unwindTo } from './frames.ts';
import { STEP_REPEATS } from './limits.ts';
import { logPendingFrames, PAUSED, THREW } from './log.ts';
import { follow, NO_KEY } from './members.ts';
import { playTape } from './playback.ts';
import type { LiveSite } from './site.ts';
import { type Frame, state, topFrame } from './state.ts';

/** A call on the object itself is a step in its own right; any other only if something happens in it. */
export function enterCall(site: LiveSite, self: unknown): Frame {
  const build = state.build!;
  const receiver = buildOf(self);
  const frame = pushFrame(site, build, receiver);
  if (receiver === undefined) return frame;
  if (isEarlyVisit(site, build, STEP_REPEATS) && !isOverCap(build)) logPendingFrames();
  else countFold();
  return frame;
}

/** The caller may be about to read a member of the result. */
function deliver(site: LiveSite, result: object): void {
  const caller = topFrame();
  const { expected } = caller;
  if (expected === undefined || caller.expectedFrom !== site.key) return;
  caller.expected = undefined;
  forEach(expected, (read) => follow(read, result, NO_KEY, NO_KEY));
}

/** `result` is the frame itself if the function is being left by an exception. */
export function exit(frame: Frame, result: unknown): void {
  const { site } = frame;
  // A closure that called super() lost its frame there, and the body's may have taken its place.
  if (!isOpen(frame) || site.kind === 'body') return;
  const threw = result === frame;
  if (threw) settleProbes();
  if (site.isConstructor) return exitConstructor(frame, result, threw);
  if (state.frameCount > frame.index + 1) unwindTo(frame.index + 1);
  if (site.kind === 'static-block') {
    settleUndefined();
    popFrame(threw ? THREW : 0, undefined);
    if (threw) popFrame(THREW, undefined);
    else moveOn(site);
    return;
  }
  popFrame(threw ? THREW : 0, threw ? undefined : result);
  if (!threw && isObject(result)) deliver(site, result);
}

export function pause(frame: Frame): void {
  if (!isOpen(frame)) return;
  unwindTo(frame.index + 1);
  popFrame(PAUSED, undefined);
}

/** An exception has come back to where `count` frames were open. */
export function unwindException(count: number): void {
  playTape();
  settleProbes();
  unwindTo(count);
}

/** The program's `catch` has the error; `frame` is its function's, if that has one. */
export function caught(frame: Frame, error: unknown): void {
  const above = frame.index + 1;
  const inBody = above < state.frameCount && state.frames[above]!.site.kind === 'body';
  unwindException(inBody ? above + 1 : above);
  noteCatch(error);
}

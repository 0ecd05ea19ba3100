/** Opens and closes spans. */
import { append } from './builtins.ts';
import { endBuild } from './builds.ts';
import { addToHash, describeNow, EXIT, logPendingFrames, push, THREW } from './log.ts';
import type { LiveSite } from './site.ts';
import { type Build, Frame, state, topFrame } from './state.ts';

/** Opens a span that is logged only once something happens inside it. */
export function pushFrame(site: LiveSite, build: Build, receiver: Build | undefined): Frame {
  const { frames, frameCount } = state;
  if (frameCount === frames.length) append(frames, new Frame(frameCount));
  const frame = frames[frameCount]!;
  frame.site = site;
  frame.build = build;
  frame.receiver = receiver;
  frame.outermost = false;
  frame.stage = frame.nextField = frame.parametersSeen = 0;
  state.frameCount++;
  return frame;
}

export function openSpan(site: LiveSite, build: Build): Frame {
  const frame = pushFrame(site, build, undefined);
  logPendingFrames();
  return frame;
}

export function isOpen(frame: Frame): boolean {
  return frame.index < state.frameCount;
}

/** Ends the constructions that a stack overflow inside the recorder has left without a frame. */
function endFrameless(): void {
  const framed = state.frameCount > 0 ? topFrame().build : undefined;
  while (state.build !== framed) endBuild(state.build!, true);
}

/** Closes the innermost span. If the stack overflows in here, a hook further out finishes the job. */
export function popFrame(flags: number, value: unknown, failed: boolean = flags === THREW): void {
  const frame = topFrame();
  const { build } = frame;
  if (build !== state.build) endFrameless();
  if (frame.entry !== undefined) {
    addToHash(build, flags, value === undefined ? EXIT : ~EXIT);
    const entry = push(EXIT, flags, frame.site, undefined, undefined, value);
    frame.entry = undefined;
    if (build.detailed) describeNow(entry, build);
  }
  state.frameCount = frame.index;
  if (state.loggedFrames > frame.index) state.loggedFrames = frame.index;
  frame.build = undefined!;
  frame.receiver = frame.expected = undefined;
  if (frame.outermost) endBuild(build, failed);
}

/** Closes the spans that an exception has left, until `count` remain. */
export function unwindTo(count: number): void {
  while (state.frameCount > count) popFrame(THREW, undefined);
  endFrameless();
}

/** The innermost open frame that matches; any above it were left by an exception and are closed. */
export function returnTo(matches: (frame: Frame) => boolean): Frame | undefined {
  for (let index = state.frameCount - 1; index >= 0; index--) {
    const frame = state.frames[index]!;
    if (!matches(frame)) continue;
    unwindTo(index + 1);
    return frame;
  }
  return undefined;
}

export function returnToSite(site: LiveSite): Frame | undefined {
  if (state.frameCount > 0 && topFrame().site === site) return topFrame();
  return returnTo((frame) => frame.site === site);
}

/** Opens and closes spans. */
import type { LiveSite } from '../sites.ts';
import { endConstruction } from './constructions.ts';
import { addToHash, describeNow, logPendingFrames, push } from './log.ts';
import {
  type ActiveConstruction,
  Flag,
  type Frame,
  linkFrame,
  nextFrame,
  Stage,
  state,
  topFrame,
} from './state.ts';

/** Opens a span that is logged only once something happens inside it. */
export function pushFrame(
  site: LiveSite,
  construction: ActiveConstruction,
  receiver: ActiveConstruction | undefined,
  outermost: boolean = false,
): Frame {
  return linkFrame(nextFrame(site, Stage.Opened), construction, receiver, outermost);
}

/** A part of a construction: a body, a field, a super call. */
export function openSpan(site: LiveSite, construction: ActiveConstruction): Frame {
  const frame = pushFrame(site, construction, construction);
  logPendingFrames();
  return frame;
}

/** Ends the constructions that a stack overflow inside the recorder has left without a frame. */
function endFrameless(): void {
  const framed = state.frameCount > 0 ? topFrame().construction : undefined;
  while (state.current !== framed) endConstruction(state.current!, true);
}

function logExit(frame: Frame, flags: Flag, value: unknown): void {
  const { construction, site } = frame;
  if (flags !== Flag.None || site.kind === 'getter')
    addToHash(construction, frame.hash, value === undefined ? flags : ~flags);
  describeNow(push('exit', flags, site, undefined, value), construction);
  frame.entry = undefined;
}

/** Closes the innermost span. If the stack overflows in here, a hook further out finishes the job. */
export function popFrame(
  flags: Flag,
  value: unknown,
  failed: boolean = flags === Flag.Threw,
): void {
  const frame = topFrame();
  const { construction, index } = frame;
  if (construction !== state.current) endFrameless();
  if (frame.entry !== undefined) logExit(frame, flags, value);
  state.frameCount = index;
  if (state.loggedFrames > index) state.loggedFrames = index;
  frame.args = frame.expected = undefined;
  if (frame.outermost) endConstruction(construction, failed);
}

/** Closes the spans that an exception has left, until `count` remain. */
export function unwindTo(count: number): void {
  while (state.frameCount > count) popFrame(Flag.Threw, undefined);
  endFrameless();
}

/** The innermost open frame of a site; any above it were left by an exception and are closed. */
export function returnTo(site: LiveSite): Frame | undefined {
  for (let index = state.frameCount - 1; index >= 0; index--) {
    const frame = state.frames[index]!;
    if (frame.site !== site) continue;
    if (state.frameCount > index + 1) unwindTo(index + 1);
    return frame;
  }
  return undefined;
}
